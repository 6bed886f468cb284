"""The paths that clients give to files."""

import re
import unicodedata

from submissions.core.refusals import Refusal

LONGEST_NAME_BYTES = 1024


def clean_name(name: str) -> str:
    """The relative path that a client means."""
    name = unicodedata.normalize("NFC", name).replace("\\", "/")
    parts = [part for part in name.split("/") if part not in ("", ".")]
    if not parts or name.endswith("/"):
        raise Refusal("The upload has no file name.")
    if ".." in parts or re.match(r"/|[A-Za-z]:/", name):
        raise Refusal("The file name must be a path within the submission: not absolute, and without '..'.")
    if re.search("[\0-\x1f\x7f\ud800-\udfff]", name):
        raise Refusal("The file name holds a control character.")
    if len(name.encode()) > LONGEST_NAME_BYTES:
        raise Refusal(f"The file name is longer than {LONGEST_NAME_BYTES:,} bytes.")
    return "/".join(parts)

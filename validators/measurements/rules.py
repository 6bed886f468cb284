"""The rules that peak tables and MS_targeted matrices share."""

from validators.rules import info

FILE_UNUSED = info(
    "measurements.file-unused",
    "A file has no part in this kind of submission",
    reason="It is not checked as a table or a raw file, but would be published with them.",
    hint="Remove it unless you mean to publish it.",
)

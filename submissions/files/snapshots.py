"""What a snapshot keeps of a version, and so what is compared with it later."""

from typing import Any

from submissions.core.models import Version


def details_of(version: Version) -> dict[str, Any]:
    details = {
        name: getattr(version, name) for name in ("title", "description", "authors", "licence", "metadata")
    }
    return details | {"hold_date": str(version.hold_until or "")}


def sums_and_sizes(version: Version) -> dict[str, tuple[str, int]]:
    files = version.files.values_list("path", "table_sha256", "blob", "size")
    return {path: (of_table or of_blob, size) for path, of_table, of_blob, size in files}

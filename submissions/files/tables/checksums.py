"""Works out the size and the checksums of large tables after they were edited."""

from submissions.core.models import Version
from submissions.core.services.changes import locked
from submissions.files.models import StoredTable
from submissions.files.storage.blobs import sums_of
from submissions.files.tables.reading import lines_of
from submissions.files.tables.revisions import MOST_CELLS_APPLIED, MOST_REVISIONS_APPLIED, show_in_tree
from submissions.files.tables.sources import save_lines
from validators.tables.lines import Lines


def update_checksums(version: Version) -> None:
    """The check calls it first, and so does whatever hands out a checksum before that."""
    while stored := version.tables.filter(md5="").first():
        lines = lines_of(stored)
        content = save_lines(lines) if _is_slow_to_read(stored, lines) else None
        sums = content or sums_of(lines.pieces())
        with locked(version):
            # After a further edit, start again.
            if current := version.tables.filter(pk=stored.pk, edits=stored.edits, md5="").first():
                current.size, current.md5, current.sha256 = sums.size, sums.md5, sums.sha256
                if content:
                    current.content, current.content_revision = content, current.edits
                current.save()
                show_in_tree(current)
                if not current.sheet:
                    version.kind.checksum_changed(version, current.path, current.role)


def _is_slow_to_read(stored: StoredTable, lines: Lines) -> bool:
    return (
        stored.edits - stored.content_revision >= MOST_REVISIONS_APPLIED
        or sum(len(edit.get("cells", ())) for edit in lines.edits) > MOST_CELLS_APPLIED
        or any(edit["op"].endswith("columns") for edit in lines.edits)
    )

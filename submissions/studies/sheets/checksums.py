"""Keeps the MD5 sums that the SDRF declares in step with the files."""

from collections.abc import Callable, Mapping
from functools import cache

from submissions.core.models import Version
from submissions.files.models import StoredTable
from submissions.files.tables import load_table, rewrite_table
from submissions.files.tables.reading import source_rows_of
from submissions.studies.sheets.stored import stored_sdrfs
from validators.study.files.names import base_name, normalised
from validators.study.idf.editing import set_cell
from validators.study.sdrf.sheet import Sdrf


def update_declared_sum(version: Version, path: str) -> None:
    """After an edit of the MAF at this path."""
    for stored in stored_sdrfs(version):
        _update(stored, [path], lambda *_: True)


def update_own_sums(version: Version, earlier_md5: Mapping[str, str]) -> bool:
    """After files were replaced. A sum in the lab's own sheet stays, since it proves a file whole."""
    own = [stored for stored in stored_sdrfs(version) if stored.is_typed or stored.is_edited]
    return sum(_update_own(stored, earlier_md5) for stored in own) > 0


def _update_own(stored: StoredTable, earlier_md5: Mapping[str, str]) -> bool:
    is_proposed = stored.revisions.filter(number=0, action="create", content=stored.source_rows_id).exists()
    uploaded = (
        set() if is_proposed else {cell.strip().lower() for row in source_rows_of(stored) for cell in row}
    )
    return _update(
        stored, list(earlier_md5), lambda path, md5: md5 == earlier_md5[path] and md5 not in uploaded
    )


def _update(stored: StoredTable, paths: list[str], is_outdated: Callable[[str, str], bool]) -> bool:
    sdrf, files = Sdrf.find(load_table(stored)), stored.version.files
    if sdrf is None:
        return False
    by_name: dict[str, list[str]] = {}
    for path in paths:
        by_name.setdefault(base_name(path), []).append(path)

    @cache
    def md5_of(name: str, path: str) -> str | None:
        """The MD5 of the file at `path`, if the name means it."""
        if name == path or (path.endswith(f"/{name}") and not files.filter(path=name).exists()):
            return files.filter(path=path).values_list("md5", flat=True).first()
        return None

    for names, sums in sdrf.checksum_columns:
        for row, name, declared in zip(
            sdrf.row_numbers, map(normalised, names.cells), sums.cells, strict=True
        ):
            for path in by_name.get(base_name(name), ()):
                if declared and is_outdated(path, declared.lower()) and (md5 := md5_of(name, path)):
                    set_cell(sdrf.table.rows, row, sums.index, md5)
    return rewrite_table(stored, sdrf.table.rows, summary="updated the MD5 sums")

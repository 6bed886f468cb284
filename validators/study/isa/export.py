"""Puts the files of an ISA-Tab study together."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache

from validators.study.idf.sheet import Idf
from validators.study.isa.investigation import Outline, investigation
from validators.study.isa.tables import maf_columns, samples_and_assays
from validators.study.maf.writing import WrittenMaf
from validators.study.sdrf.sheet import Sdrf
from validators.tables.write import write_tsv

DATA_FOLDER = "FILES"
_OPENING_QUOTE = re.compile(r'(?<![^\s(])"')
_NOT_PLAIN = re.compile(r'[^\S ]|"|  ')


def isa_files(
    identifier: str, idf: Idf, sdrf: Sdrf, mafs: Mapping[str, WrittenMaf], paths: Mapping[str, str]
) -> dict[str, Iterable[bytes]]:
    """The files by name. `mafs` and `paths`, the places of the data files, go by the names in the SDRF."""
    kind = idf.submission_type
    nmr, stem = bool(kind and kind.nmr), f"{identifier}_{kind.name if kind else 'MS'}_metabolite_profiling"
    outline = Outline(identifier, f"s_{identifier}.txt", f"a_{stem}.txt", nmr)
    filled = [name for name, maf in mafs.items() if maf.headings]
    renamed = {
        name: f"m_{stem}{f'-{number}' * (number > 1)}_v2_maf.tsv" for number, name in enumerate(filled, 1)
    }
    moved = {name: f"{DATA_FOLDER}/{paths.get(name, name).rstrip('/')}" for name in sdrf.file_names}
    samples, assays = samples_and_assays(sdrf, moved | renamed, nmr=nmr)
    tables = {
        "i_Investigation.txt": investigation(idf, outline),
        outline.samples_file: samples,
        outline.assays_file: assays,
    }
    files: dict[str, Iterable[bytes]] = {
        name: [write_tsv(map(_plain, rows))] for name, rows in tables.items()
    }
    return files | {new: _assignments(mafs[name], nmr=nmr) for name, new in renamed.items()}


def _assignments(maf: WrittenMaf, *, nmr: bool) -> Iterator[bytes]:
    headings, order = zip(*maf_columns(maf.headings, nmr=nmr), strict=True)

    @cache
    def order_within(width: int) -> list[int | None]:
        return [index for index in order if index is None or index < width]

    def arranged(cells: list[str]) -> list[str]:
        return _plain(["" if index is None else cells[index] for index in order_within(len(cells))])

    return maf.pieces(_plain(list(headings)), arranged)


def _plain(row: list[str]) -> list[str]:
    """MetaboLights' reader splits at every tab and line break, and knows no escape for a quote."""
    if not _NOT_PLAIN.search("".join(row)):
        return row
    return [_OPENING_QUOTE.sub("“", " ".join(cell.split())).replace('"', "”") for cell in row]

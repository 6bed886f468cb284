"""Puts the files of an ISA-Tab study together."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from hashlib import md5

from validators.study.assay_tables import type_of
from validators.study.idf.sheet import Idf
from validators.study.isa.investigation import Assays, Outline, investigation
from validators.study.isa.tables import joined_samples, maf_columns, samples_and_assays
from validators.study.maf.writing import WrittenMaf
from validators.study.sdrf.sheet import Sdrf
from validators.tables.write import write_tsv

DATA_FOLDER = "FILES"
_OPENING_QUOTE = re.compile(r'(?<![^\s(])"')
_NOT_PLAIN = re.compile(r'[^\S ]|"|  ')


def isa_files(
    identifier: str, idf: Idf, sdrfs: Sequence[Sdrf], mafs: Mapping[str, WrittenMaf], paths: Mapping[str, str]
) -> dict[str, Iterable[bytes]]:
    """The files by name. `mafs` and `paths`, the places of the data files, go by the names in the SDRFs."""
    kinds = [type_of(sdrf, idf) for sdrf in sdrfs]
    numbers = [f"-{number}" * (len(sdrfs) > 1) for number in range(1, len(sdrfs) + 1)]
    stems = [f"{identifier}_{kind.name if kind else 'MS'}_metabolite_profiling" for kind in kinds]
    assays = [
        Assays(f"a_{stem}{number}.txt", kind.name if kind else "", bool(kind and kind.nmr))
        for stem, number, kind in zip(stems, numbers, kinds, strict=True)
    ]
    written: dict[str, Callable[[], Iterator[bytes]]] = {}
    renamed = {}
    for number, name in enumerate((name for name, maf in mafs.items() if maf.headings), 1):
        at = next((at for at, sdrf in enumerate(sdrfs) if name in sdrf.file_names), 0)
        renamed[name] = f"m_{stems[at]}{f'-{number}' * (number > 1)}_v2_maf.tsv"
        written[renamed[name]] = partial(_assignments, mafs[name], nmr=assays[at].nmr)
    sum_of = cache(lambda name: _md5(written[name]()) if name in written else None)
    names = (name for sdrf in sdrfs for name in sdrf.file_names)
    moved = {name: f"{DATA_FOLDER}/{paths.get(name, name).rstrip('/')}" for name in names} | renamed
    parts = [
        samples_and_assays(sdrf, moved, sum_of, nmr=one.nmr) for sdrf, one in zip(sdrfs, assays, strict=True)
    ]
    outline = Outline(identifier, f"s_{identifier}.txt", assays)
    tables = {
        "i_Investigation.txt": investigation(idf, outline),
        outline.samples_file: joined_samples([samples for samples, _ in parts]),
        **{one.file: rows for one, (_, rows) in zip(assays, parts, strict=True)},
    }
    files: dict[str, Iterable[bytes]] = {
        name: [write_tsv(map(_plain, rows))] for name, rows in tables.items()
    }
    return files | {name: pieces() for name, pieces in written.items()}


def _md5(pieces: Iterable[bytes]) -> str:
    digest = md5(usedforsecurity=False)
    for piece in pieces:
        digest.update(piece)
    return digest.hexdigest()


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

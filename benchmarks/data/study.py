"""Studies of any size, grown from the example."""

import hashlib
import io
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from unittest.mock import patch

from isal import isal_zlib

from benchmarks.data.mzml import run_of, write_mzml

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
COLUMNS = 60
IDF, SDRF, MAF = "study.idf.txt", "study.sdrf.txt", "study.maf.txt"

Rows = list[list[str]]


def example_rows(path: str) -> Rows:
    return [line.split("\t") for line in (EXAMPLES / path).read_text(encoding="utf-8").splitlines()]


def tsv(rows: Iterable[Sequence[str]]) -> bytes:
    return "".join("\t".join(row) + "\n" for row in rows).encode()


def sample_name(number: int) -> str:
    return f"S{number + 1:06}"


def sdrf_rows(count: int, sums: Sequence[str] = (), *, maf: bool = False) -> Rows:
    """One sample and one raw file in each row. Half of the added columns differ from row to row."""
    headings, first, *_ = example_rows(f"study/{SDRF}")
    added = range(COLUMNS - len(headings))
    rows = [[*headings[:5], *(f"Characteristics[trait {at + 1}]" for at in added), *headings[5:]]]
    for number in range(count):
        name = sample_name(number)
        own = {
            "Comment[sample_title]": f"Leaf of plant {number + 1}",
            "Comment[Raw Data File md5]": sums[number] if sums else hashlib.md5(name.encode()).hexdigest(),
            "Metabolite Assignment File": MAF if maf else "",
            "Factor Value[watering]": ("watered", "drought")[number % 2],
        }
        cells = [
            own.get(head, cell.replace("watered_1", name)) for head, cell in zip(headings, first, strict=True)
        ]
        traits = [
            f"{number * (at + 7.31) % 997:.2f}" if at % 2 else f"class {number % (at + 2)}" for at in added
        ]
        rows.append([*cells[:5], *traits, *cells[5:]])
    return rows


def maf_rows(samples: int, count: int) -> Rows:
    """The example's compounds, and then unknowns."""
    headings, *known = example_rows(f"study/{MAF}")
    fixed = headings.index("peak_identifier") + 1
    rows = [[*headings[:fixed], *map(sample_name, range(samples))]]
    for number in range(count):
        unknown = {
            "metabolite_identification": "unknown",
            "mass_to_charge": f"{100 + number * 0.618 % 800:.4f}",
            "retention_time": f"{number % 500 / 100:.2f}",
            "reliability": "MSI:4",
            "peak_identifier": f"P{number + 1}",
        }
        cells = (
            known[number][:fixed] if number < len(known) else [unknown.get(h, "") for h in headings[:fixed]]
        )
        rows.append([*cells, *(str((number + 3) * (at + 11) * 7919 % 2_000_000) for at in range(samples))])
    return rows


def write_sheets(folder: Path, sdrf: Rows) -> None:
    folder.mkdir()
    (folder / IDF).write_bytes((EXAMPLES / "study" / IDF).read_bytes())
    (folder / SDRF).write_bytes(tsv(sdrf))


def write_study_zip(path: Path, files: int, file_size: int, metabolites: int) -> None:
    """A valid study. ISA-L deflates it, since zlib would take minutes."""
    spectra, sums = run_of(file_size), []
    with (
        patch.object(zipfile, "zlib", isal_zlib),
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for name in map(sample_name, range(files)):
            write_mzml(stream := io.BytesIO(), name, spectra)
            sums.append(hashlib.md5(stream.getbuffer()).hexdigest())
            archive.writestr(f"raw/{name}.mzML", stream.getvalue())
        archive.write(EXAMPLES / "study" / IDF, IDF)
        archive.writestr(SDRF, tsv(sdrf_rows(files, sums, maf=bool(metabolites))))
        if metabolites:
            archive.writestr(MAF, tsv(maf_rows(files, metabolites)))

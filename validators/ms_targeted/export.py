"""Writes a folder that MS_targeted's own reader loads.

That reader splits each line at the separator and counts rows and columns. It knows no quotes, titles or
empty rows, and takes every file of its input folder that has the prefix for a matrix.
"""

import re
from collections.abc import Iterable, Sequence

from validators.measurements.files import split_name
from validators.ms_targeted import layout
from validators.ms_targeted.configuration import publishable_rows
from validators.ms_targeted.inputs import Inputs
from validators.ms_targeted.matrix import Matrix
from validators.ms_targeted.samples import SampleMetadata, label_key
from validators.tables.guard import guard

METADATA_PATH = "metadata/metadata.tsv"
CONFIGURATION_PATH = "conf/MS_targeted.conf"
DATABASE_PATH = "db/metabolites_db.tsv"

_DEFAULTS = {
    "NumberOfPermutations": "10000",
    "ParametricTestThreshold": "30",
    "LogFileName": "MS_targeted.log",
    **dict.fromkeys(layout.PRINT_KEYS, "FALSE"),
    "PrintMetaboliteDetails": "TRUE",
    "PrintMetaboliteStatistics": "TRUE",
}
_LISTS = ("ExcludedPhenotypes", "CovarCorrelate", "CovarSampleWeight", "Cofounders")
_NOT_PLAIN = re.compile(r"[^A-Za-z0-9_-]")
_BREAKS = re.compile(r"[\t\r\n]+")


def export_folder(inputs: Inputs) -> dict[str, bytes]:
    """The files by path. The inputs must have passed the rules."""
    named = zip(matrix_stems(inputs.matrices), inputs.matrices, strict=True)
    files = {f"input_ms/{stem}.tsv": _lines(matrix_rows(matrix)) for stem, matrix in named}
    if inputs.metadata:
        files[METADATA_PATH] = _lines(metadata_rows(inputs.metadata))
    files[CONFIGURATION_PATH] = b"".join(map(_setting, configuration_rows(inputs)))
    if inputs.database:
        width = layout.DATABASE_WIDTH
        files[DATABASE_PATH] = _lines(
            (row + [""] * width)[:width] for row in inputs.database.rows if any(row)
        )
    return files


def matrix_stems(matrices: Sequence[Matrix]) -> list[str]:
    """Plain names that differ even for the sheets of one workbook, or namesakes in two folders."""
    stems: list[str] = []
    for matrix in matrices:
        stem = _NOT_PLAIN.sub("_", split_name(matrix.file)[0])
        while stem.casefold() in map(str.casefold, stems):
            stem += _NOT_PLAIN.sub("_", f"_{matrix.tissue}_{matrix.charge}")
        stems.append(stem)
    return stems


def matrix_rows(matrix: Matrix) -> list[list[str]]:
    columns, number = matrix.columns, matrix.numbers.plain
    rows = [[*layout.LEADING_HEADINGS, *map(matrix.name, columns)]]
    for label in layout.META_ROWS:
        rows.append(
            ["Meta", label, matrix.tissue, matrix.charge, *(_meta_cell(matrix, label, i) for i in columns)]
        )
    for sample in matrix.samples:
        levels = (number(sample.cells[index]) or sample.cells[index] for index in columns)
        rows.append(["Sample", sample.label, matrix.tissue, matrix.charge, *levels])
    return rows


def _meta_cell(matrix: Matrix, label: str, index: int) -> str:
    cell = matrix.about(label, index)
    if label == "Type":
        return "IS" if matrix.is_standard(index) else "Metabolite"
    if label in ("Mass", "RT"):
        return matrix.numbers.plain(cell) or cell
    if label.startswith("ALT_"):
        return "|".join(part.strip() for part in cell.split("|"))
    return cell.upper() if label in layout.FLAGS else cell


def metadata_rows(metadata: SampleMetadata) -> list[list[str]]:
    columns = metadata.columns
    return [
        [metadata.sheet.headings[index] for index in columns],
        [metadata.types.cells[index].capitalize() for index in columns],
        *([metadata.cell(row, index) for index in columns] for row in metadata.rows),
    ]


def configuration_rows(inputs: Inputs) -> list[list[str]]:
    """Every key: the submitter's choices where there are any, and what describes the exported files."""
    values = dict(_DEFAULTS)
    if inputs.configuration:
        values |= {key: value for key, value in publishable_rows(inputs.configuration) if value}
        for key in _LISTS:
            values[key] = ",".join(inputs.configuration.values(key))
    values |= {key: values[key].upper() for key in layout.PRINT_KEYS}
    prefix = inputs.prefix or "mixed"
    values |= {
        "Prefix": prefix,
        "Suffix": ".tsv",
        "FileTabSeparator": "tab",
        "NumberOfCharges": str(layout.NUMBER_OF_CHARGES[prefix]),
        "IndexOfNumericValues": str(layout.FIRST_LEVEL),
    }
    if metadata := inputs.metadata:
        for key, index in (("CovarId", metadata.id_column), ("CovarDecision", inputs.decision_column())):
            label = "" if index is None else metadata.sheet.headings[index]
            # The program only lower-cases these two, while it also rewrites the labels that they must match.
            values[key] = label if label.lower() == label_key(label) else label_key(label)
    return [[key, values.get(key, "")] for key in layout.CONFIGURATION_KEYS]


def _setting(row: list[str]) -> bytes:
    """The items of a list are guarded one by one, so that each is spelt as in the metadata."""
    key, value = row
    if key not in _LISTS:
        return _lines([row])
    items = ",".join(map(guard, _BREAKS.sub(" ", value).split(",")))
    return f"{key}\t{items}\n".encode(errors="replace")


def _lines(rows: Iterable[Sequence[str]]) -> bytes:
    lines = ("\t".join(guard(_BREAKS.sub(" ", cell)) for cell in row) + "\n" for row in rows)
    return "".join(lines).encode(errors="replace")

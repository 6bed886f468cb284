"""Reads lines of peaks as programs write them and as people copy them, or says why it cannot."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise, takewhile

import numpy as np

from validators.library.columns import letters
from validators.library.spectra.peaks import PeakListError, Peaks

Line = tuple[int, str]
"""Its number, and its text."""

_NUMBER = re.compile(r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_GROUPED = {sign: re.compile(rf"[1-9][0-9]{{0,2}}(?:[{sign}' ][0-9]{{3}})+(?:[.,][0-9]+)?") for sign in ".,"}
_QUOTED_NUMBER = re.compile(r'"([0-9.,eE+ ]+)"')
_BRACKETED = re.compile(r"[\[(]([^\[\]()]*+)[\])]")
_SPACES = str.maketrans("\xa0\u2009\u202f’", "   '")
_MZ_HEADING = re.compile(r"MZ|MASS|MEASMZ|MOVERZ")
_INTENSITY_HEADING = re.compile(r"(?:ABS\w*?)?(?:INT|ABUND|HEIGHT)|I$")
ONLY_MZ = "These seem to be m/z values alone. Write each with its intensity, one pair on a line."


class UnreadableLine(PeakListError):
    def __init__(self, line: Line) -> None:
        super().__init__(f"Line {line[0]:,} is not an m/z and an intensity: “{line[1].strip()[:60]}”.")


def is_peak_line(text: str) -> bool:
    return re.match(r"""[\s\[("]*+[-.]?[0-9]""", text) is not None


def read_peak_lines(lines: Sequence[Line], heading: str = "") -> tuple[Peaks, list[str]]:
    """The peaks, and a sentence for each thing that was passed over or taken in a certain way."""
    if not heading and (plain := _plain(lines)):
        return plain, []
    notes: list[str] = []
    cells = [(line, group) for line in lines for group in _groups(line[1])]
    has_commas = all(re.fullmatch("[0-9]+(,[0-9]+)?", group[0]) for _, group in cells) and any(
        "," in group[0] or re.fullmatch("[0-9]+,([0-9]{1,2}|[0-9]{4,})", "".join(group[1:2]))
        for _, group in cells
    )
    if has_commas:
        notes.append("Commas were read as decimal signs.")
    rows = [
        list(takewhile(_NUMBER.fullmatch, (_digits(cell, has_commas) for cell in group)))
        for _, group in cells
    ]
    numbers = [list(map(float, row)) for row in rows]
    if numbers and all(len(group) == 1 for _, group in cells) and all(numbers):
        raise PeakListError(ONLY_MZ)
    mz_at, intensity_at = _columns(heading, numbers, notes)
    for (line, _), row in zip(cells, numbers, strict=True):
        if len(row) <= max(mz_at, intensity_at):
            raise UnreadableLine(line)
    if not heading and not mz_at and _holds_several_pairs(numbers):
        values = [value for row in numbers for value in row]
        return Peaks.of(values[::2], values[1::2]), notes
    _refuse_split_numbers(cells, numbers)
    if any(len(row) > mz_at + 2 for row in numbers):
        notes.append(f"Column {mz_at + 1} was read as m/z and column {intensity_at + 1} as intensity.")
    return Peaks.of([row[mz_at] for row in numbers], [row[intensity_at] for row in numbers]), notes


def _plain(lines: Sequence[Line]) -> Peaks | None:
    """Nearly always, each line is two numbers, and all can be read at once."""
    rows = [text.split() for _, text in lines]
    with suppress(ValueError):
        table = np.array(rows, np.float64)
        if table.ndim == 2 and table.shape[1] == 2 and table.min() >= 0 and table[0, 0] > 1:
            return Peaks.of(table[:, 0], table[:, 1])
    return None


def _groups(text: str) -> list[list[str]]:
    """The cells of a line, or of each peak where brackets, colons or semicolons set several apart."""
    text = text.translate(_SPACES).strip()
    if _QUOTED_NUMBER.search(text) and not re.search(r'\s"', text):
        text = "\t".join(quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^",;]+)', text))
    text = re.sub(r'"[^"]*+"?', " ", text).strip()
    if text[:1] in "[(":
        parts = _BRACKETED.findall(text) or [text.strip("[]()")]
    elif re.match(r"[0-9.]+:[0-9]", text):
        parts = [part.replace(":", " ") for part in re.split(r"[\s;]+|,(?=[0-9.]+:)", text)]
    elif (
        re.match(r"[^;\t]*[0-9][ ,]+[0-9.]+ *;", text) and " " in text.partition(";")[0].strip()
    ) or re.match(r"[0-9.]+\t[0-9.]+ *; *[0-9.]+\t", text):
        parts = text.split(";")
    else:
        parts = [text]
    return [cells for part in parts if (cells := _cells(part.strip(" ,")))]


def _cells(text: str) -> list[str]:
    if re.search("[\t;]", text):
        cells = [cell.strip() for cell in re.split("[\t;]", text)]
        # Some programs part a peak's two numbers by a space, and only the peaks by a tab.
        pieces = (re.fullmatch(r"[0-9]{1,3}( [0-9]{3})+", cell) and at for at, cell in enumerate(cells))
        return [
            part
            for cell, whole in zip(cells, pieces, strict=True)
            for part in ([cell] if whole else cell.split())
        ]
    if re.fullmatch(r"[0-9.]+,[0-9.]+( +[0-9.]+,[0-9.]+)+", text) and "." in text.partition(",")[0]:
        return re.split("[ ,]+", text)
    return re.split(r" *, +| +,? *", text) if " " in text else text.split(",") if text else []


def _digits(cell: str, has_commas: bool) -> str:
    thousands = "." if has_commas else ","
    if _GROUPED[thousands].fullmatch(cell):
        cell = re.sub(f"[{thousands}' ]", "", cell)
    elif re.fullmatch(r"[0-9]+,([0-9]{1,2}|[0-9]{4,})", cell):
        has_commas = True
    return (cell.replace(",", ".") if has_commas else cell).removesuffix("%")


def _columns(heading: str, rows: list[list[float]], notes: list[str]) -> tuple[int, int]:
    """The indexes of m/z and intensity."""
    names = [
        letters(name)
        for name in (re.split("[\t;,]", heading) if re.search("[\t;,]", heading) else heading.split())
    ]
    mz_at = next((at for at, name in enumerate(names) if _MZ_HEADING.match(name)), None)
    intensity_at = next((at for at, name in enumerate(names) if _INTENSITY_HEADING.match(name)), None)
    firsts = [row[0] for row in rows if row]
    is_numbered = bool(firsts) and firsts[0] in (0, 1) and all(b - a == 1 for a, b in pairwise(firsts))
    if mz_at is not None and intensity_at is not None:
        # R and pandas give the column of row numbers no heading.
        shift = int(is_numbered and mz_at == 0 and len(rows[0]) > len(names))
        return mz_at + shift, intensity_at + shift
    if is_numbered and all(len(row) > 2 for row in rows):
        notes.append("The first column was taken for row numbers.")
        return 1, 2
    if is_numbered and len(rows) > 1 and all(len(row) == 2 for row in rows):
        raise PeakListError(ONLY_MZ)
    return 0, 1


def _holds_several_pairs(rows: list[list[float]]) -> bool:
    """Further columns, such as relative intensity and resolution, do not go on with the rising m/z."""
    values = [value for row in rows for value in row]
    if any(len(row) > 2 for row in rows) and all(a < b for a, b in pairwise(values)) and len(values) > 3:
        raise PeakListError(ONLY_MZ)
    if (
        len(rows) == 1
        and len(values) == 3
        and values[0] < values[1] < values[2]
        and all(v % 1 for v in values)
    ):
        raise PeakListError(ONLY_MZ)
    if any(len(row) % 2 for row in rows) or all(len(row) == 2 for row in rows):
        return False
    return all(a < b for a, b in pairwise(values[::2])) or (len(rows) == 1 and len(values) > 6)


def _refuse_split_numbers(cells: list[tuple[Line, list[str]]], rows: list[list[float]]) -> None:
    shortest = min(map(len, rows), default=0)
    for (line, group), row in zip(cells, rows, strict=True):
        if len(row) > shortest and re.fullmatch("[0-9]{3}(\\.[0-9]+)?", group[2]) and group[1].isdigit():
            message = f"In line {line[0]:,}, is “{group[1]} {group[2]}” one number or two?"
            raise PeakListError(f"{message} Write the numbers without separators of thousands.")

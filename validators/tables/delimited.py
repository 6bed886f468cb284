"""Splits text into rows and cells.

`csv` alone will not do: there, one stray quotation mark silently swallows every row up to the next one.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterator

_SAMPLE_LENGTH = 1 << 18
_SAMPLE_LINES = 200
# Several times the limit for a cell.
_LONGEST_QUOTED = 1 << 23
_DECLARATION = re.compile(r'"?sep=([^\w\n"])"?[\t,;]*(?:\n|$)', re.IGNORECASE)
_QUOTED_BODY = r'"((?:[^"]++|"")*+)"'
_QUOTED_ANYWHERE = re.compile(rf"(?<![^\t,;\n]){_QUOTED_BODY}(?![^\t,;\n])")
_OF_NUMBERS = re.compile(r"(?:^|[\W_])(?:#|no|nr|number|id|index|peak|row)\W*$", re.IGNORECASE)
_ANY_DELIMITER = re.compile("[;,]")


def with_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def find_delimiter(text: str) -> str:
    if declared := _DECLARATION.match(text):
        return declared[1]
    sample = _QUOTED_ANYWHERE.sub("_", text[:_SAMPLE_LENGTH])
    lines = [line for line in sample.split("\n") if line.strip(" ") and line[0] != "#"][:_SAMPLE_LINES]
    counts = {mark: Counter(line.count(mark) for line in lines if mark in line) for mark in "\t;,"}
    # Values hold commas and semicolons all the time, and tabs hardly ever.
    if 2 * counts["\t"].total() >= max(counts[";"].total(), counts[","].total()):
        return "\t"
    leading = Counter(match[0] for line in lines if (match := _ANY_DELIMITER.search(line)))
    return max(
        ";,", key=lambda mark: (counts[mark].total() + max(counts[mark].values(), default=0), leading[mark])
    )


def has_row_names(text: str, delimiter: str) -> bool:
    """Whether R wrote the table with its row names, which it gives no heading.

    They are numbers, or quoted like the headings. Any other surplus cell is more likely a last column's.
    """
    lines = list(filter(None, text[:_SAMPLE_LENGTH].split("\n")[:-1]))[:_SAMPLE_LINES]
    if len(lines) < 2 or text[0] == "\n":
        return False
    header, *rows = (_split_line(line, delimiter) or [] for line in lines)
    if len(header) < 2 or not header[-1] or any(len(row) != len(header) + 1 for row in rows):
        return False
    names = {row[0] for row in rows}
    is_quoted = all(line.startswith('"') for line in lines) and any(row[-1] for row in rows)
    counts_up = [row[0] for row in rows] == [str(number + 1) for number in range(len(rows))]
    is_numbered = all(map(str.isdecimal, names)) and (counts_up or any(row[-1] for row in rows))
    is_numbered = is_numbered and not _OF_NUMBERS.search(header[0])
    return len(names) == len(rows) and (is_numbered or is_quoted)


def split_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    """The rows of a text whose lines end in `\\n`. A quoted cell over several lines is in one row."""
    rows = rows_or_lines(iter([text]), delimiter)
    return (row.split(delimiter) if isinstance(row, str) else row for row in rows)


def rows_or_lines(pieces: Iterator[str], delimiter: str) -> Iterator[list[str] | str]:
    """`split_rows` for a text in pieces of whole lines. A line without quotes is left unsplit."""
    text = next(pieces, "")
    if declared := _DECLARATION.match(text):
        # An editor shows this line as the first, so it keeps its number.
        yield []
    position = declared.end() if declared else 0
    quoted = re.compile(rf" *+{_QUOTED_BODY} *+(?={re.escape(delimiter)}|\n|\Z)")
    previous: list[str] | str = []
    while True:
        if position >= len(text):
            text, position = next(pieces, ""), 0
            if not text:
                return
        end = _line_end(text, position)
        line = text[position:end]
        row = _split_line(line, delimiter) if '"' in line else line
        if row is None:
            while len(text) - position < _LONGEST_QUOTED and (more := next(pieces, "")):
                text, position = text[position:] + more, 0
            width = previous.count(delimiter) + 1 if isinstance(previous, str) else len(previous)
            row, end = _split_with_care(text, position, delimiter, quoted, width)
        if line:
            # The caller may shorten the row.
            previous = row[:]
        yield row
        position = end + 1


def _line_end(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end


def _split_line(line: str, delimiter: str) -> list[str] | None:
    """The cells of a line that is quoted by the book, as nearly all are."""
    if f'{delimiter} "' in line:
        return None
    try:
        return next(csv.reader((line,), delimiter=delimiter, strict=True))
    except csv.Error:
        return None


def _split_with_care(
    text: str, position: int, delimiter: str, quoted: re.Pattern[str], width: int
) -> tuple[list[str], int]:
    """One row and its end. A quotation mark that opens no proper quoted cell is an ordinary character."""
    cells = []
    end = _line_end(text, position)
    while True:
        match = quoted.match(text, position)
        if match and (match.end() <= end or not _swallows_rows(text, match, delimiter, width)):
            cells.append(match[1].replace('""', '"'))
            position = match.end()
            if position > end:
                end = _line_end(text, position)
        else:
            stop = text.find(delimiter, position, end)
            stop = end if stop < 0 else stop
            cells.append(text[position:stop])
            position = stop
        if position >= end:
            return cells, end
        position += 1


def _swallows_rows(text: str, match: re.Match[str], delimiter: str, width: int) -> bool:
    """Whether what looks like one cell of several lines is two stray marks with whole rows between."""
    if delimiter not in match[1]:
        return False
    if delimiter == "\t":
        continued = [line for line in match[1].split("\n")[1:] if line]
        if continued and all("\t" in line.lstrip("\t") for line in continued):
            return True
    elif width < 3:
        return False
    lines = text[text.rfind("\n", 0, match.start()) + 1 : _line_end(text, match.end())].split("\n")
    return all(line.count(delimiter) + 1 == width for line in lines if line)

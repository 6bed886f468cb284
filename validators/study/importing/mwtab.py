"""Reads the Metabolomics Workbench's mwTab, as text or as JSON."""

import json
import re
from dataclasses import dataclass, field
from typing import IO, Any

from validators.importable import UnreadableInput
from validators.limits import MIB
from validators.tables.headed import cleaned
from validators.tables.read import decode_text
from validators.tables.table import Table

LARGEST_JSON = 64 * MIB
SECTIONS = {
    "PR": "PROJECT",
    "ST": "STUDY",
    "SU": "SUBJECT",
    "CO": "COLLECTION",
    "TR": "TREATMENT",
    "SP": "SAMPLEPREP",
    "CH": "CHROMATOGRAPHY",
    "AN": "ANALYSIS",
    "MS": "MS",
    "NM": "NM",
}
_SAMPLES = "SUBJECT_SAMPLE_FACTORS"
_LEVELS = re.compile(r"(?:MS|NMR)_(?:METABOLITE|BINNED)_DATA")
_FIRST = ("Metabolite", "Bin range(ppm)")
_FACTOR = re.compile(r"\s*\|\s*(?=[^|:]+:)")
_ADDITIONAL = re.compile(r"\s*;\s*(?=[^;=]+=)")


@dataclass
class MwSample:
    subject: str
    name: str
    factors: dict[str, str]
    additional: dict[str, str]


@dataclass
class MwTab:
    file: str
    study_id: str = ""
    sections: dict[str, dict[str, str]] = field(default_factory=dict)
    samples: list[MwSample] = field(default_factory=list)
    unit: str = ""
    levels: list[list[str]] = field(default_factory=list)
    """The headings, then a row for each metabolite."""
    metabolites: list[list[str]] = field(default_factory=list)
    is_binned: bool = False
    unread: list[str] = field(default_factory=list)


def _pairs(text: str, between: re.Pattern[str], sign: str) -> dict[str, str]:
    parts = (part.partition(sign) for part in between.split(text) if part.strip(" -"))
    return {
        (name if found else "Group").strip(): (value if found else name).strip(" ;")
        for name, found, value in parts
    }


def read_text(table: Table) -> MwTab:
    read, block, opened = MwTab(table.file), list[list[str]](), None
    for number, row in enumerate(map(cleaned, table.view), 1):
        first = row[0] if row else ""
        if opened and first == f"{opened}_END":
            opened = None
        elif opened and row and not (first == "Factors" and len(block) == 1):
            if block is read.levels and block and len(row) > len(block[0]):
                message = (
                    f"This row has {len(row) - 1:,} levels, but there are {len(block[0]) - 1:,} samples."
                )
                raise UnreadableInput(message, table.file, number)
            block.append(row)
        elif first.endswith("_START"):
            opened = first.removesuffix("_START")
            block = (
                read.levels
                if _LEVELS.fullmatch(opened)
                else read.metabolites
                if opened == "METABOLITES"
                else []
            )
            read.is_binned |= "BINNED" in opened
            read.unread += [opened] * (block is not read.levels and block is not read.metabolites)
        elif first == _SAMPLES:
            if len(row) < 3:
                raise UnreadableInput("This row names no sample. A tab may be missing.", table.file, number)
            subject, name, factors, more = [*row[1:], "", ""][:4]
            read.samples.append(
                MwSample(subject, name, _pairs(factors, _FACTOR, ":"), _pairs(more, _ADDITIONAL, "="))
            )
        elif first.startswith("#METABOLOMICS"):
            read.study_id = "".join(re.findall(r"STUDY_ID:\s*(\w+)", " ".join(row))[:1])
        elif not opened:
            _take_line(read, first, " ".join(row[1:]))
    if opened:
        message = f"The file ends before {opened}_END. Download or copy it again."
        raise UnreadableInput(message, table.file, len(table.view))
    return read


def _take_line(read: MwTab, label: str, text: str) -> None:
    prefix, _, name = label.partition(":")
    if _LEVELS.fullmatch(prefix):
        read.unit = text
    elif prefix in SECTIONS:
        # A long text goes on in further lines of the same name.
        section = read.sections.setdefault(SECTIONS[prefix], {})
        section[name] = f"{section.get(name, '')} {text}".strip()


class _Pairs(list[tuple[str, Any]]):
    """A JSON object, in which a name may repeat: samples' names do."""


def read_json(stream: IO[bytes], file: str) -> MwTab:
    data = stream.read(LARGEST_JSON + 1)
    if len(data) > LARGEST_JSON:
        raise UnreadableInput(f"As JSON, mwTab may have {LARGEST_JSON // MIB} MiB. Use its text form.", file)
    try:
        top = json.loads(
            decode_text(data)[0], object_pairs_hook=_Pairs, parse_float=str, parse_int=str, strict=False
        )
    except json.JSONDecodeError as error:
        raise UnreadableInput(f"The JSON is damaged or cut short: {error.msg}.", file, error.lineno) from None
    except RecursionError:
        raise UnreadableInput("The JSON is nested too deeply to be mwTab.", file) from None
    read = MwTab(file)
    for name, part in _items(top):
        if name == _SAMPLES:
            for one in map(dict, map(_items, _list(part))):
                described = (_texts(one.get(label)) for label in ("Factors", "Additional sample data"))
                read.samples.append(
                    MwSample(_text(one.get("Subject ID")), _text(one.get("Sample ID")), *described)
                )
        elif _LEVELS.fullmatch(name):
            held = dict(_items(part))
            read.unit, read.is_binned = _text(held.get("Units")), "BINNED" in name
            read.levels, read.metabolites = _rows(held.get("Data")), _rows(held.get("Metabolites"))
            read.unread += [label for label in held if label not in ("Units", "Data", "Metabolites")]
        elif name == "METABOLOMICS WORKBENCH":
            read.study_id = _texts(part).get("STUDY_ID", "")
        else:
            read.sections["NM" if name == "NMR" else name] = _texts(part)
    return read


def _items(value: Any) -> list[tuple[str, Any]]:
    return value if isinstance(value, _Pairs) else []


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) and not isinstance(value, _Pairs) else []


def _text(value: Any) -> str:
    if isinstance(value, _Pairs):
        return " ".join(_text(part) for _, part in value)
    return value.replace("\0", "").strip() if isinstance(value, str) else ""


def _texts(value: Any) -> dict[str, str]:
    return {_text(name): _text(part) for name, part in _items(value)}


def _rows(objects: Any) -> list[list[str]]:
    """Cells go by their names, which may be in any order, and may be absent."""
    rows = []
    for one in map(_items, _list(objects)):
        row: dict[tuple[str, int], str] = {}
        for name, value in one:
            row[next((name, n) for n in range(len(one)) if (name, n) not in row)] = _text(value)
        rows.append(row)
    headings = sorted(dict.fromkeys(key for row in rows for key in row), key=lambda key: key[0] not in _FIRST)
    if {("Metabolite", 0), ("Bin range(ppm)", 0)} <= set(headings):
        headings.remove(("Metabolite", 0))
    return [
        [_text(name) for name, _ in headings],
        *([row.get(key, "") for key in headings] for row in rows),
    ] * bool(rows)

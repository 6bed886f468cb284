"""The fields of the confirmation page. Each is named after the choice that it makes."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from validators.study.importing import meanings as m
from validators.study.importing.choices import COLUMN, TYPE, UNIT, USE, choice_name
from validators.study.importing.formats import STUDY_FORMATS
from validators.study.sdrf import headings as h
from validators.study.submission_types import SUBMISSION_TYPES

TYPED = {"organism": h.ORGANISM, "taxonomy_id": h.TAXONOMY, "tissue": "Characteristics[tissue]"}
# With more, a form would send more fields than Django accepts. Any column can still be named by its heading.
MOST_COLUMNS = 600


class Select(NamedTuple):
    name: str
    options: Mapping[str, str]
    value: str


class ImportForm:
    def __init__(self, proposal: Mapping[str, Any], choices: Mapping[str, str]) -> None:
        self._choices, room = choices, MOST_COLUMNS
        self.questions = [
            {**one, "select": Select(one["name"], one["options"], one["answer"] or "")}
            for one in proposal.get("questions", ())
        ]
        self.sources = []
        for source in proposal.get("sources", ()):
            self.sources.append(_source(source, room))
            room -= len(self.sources[-1]["columns"])
        asked = {question["name"] for question in self.questions}
        self.tables = [_table(table, asked) for table in proposal.get("assay_tables", ())]
        self.typed = {name: choices.get(heading, "") for name, heading in TYPED.items()}

    @property
    def open_questions(self) -> int:
        return sum(not question["answer"] for question in self.questions)

    @property
    def asks_for_organism(self) -> bool:
        return any(table["lacks_organism"] for table in self.tables)

    def changes(self, posted: Mapping[str, str]) -> dict[str, str]:
        """What was chosen otherwise than shown. An empty value takes a choice back."""
        changes = {heading: posted[name] for name, heading in TYPED.items() if name in posted}
        for select in self._selects():
            value = posted.get(select.name, "")
            is_confirmed = select.name.startswith(f"{TYPE}:")
            if value in select.options and (value != select.value or is_confirmed):
                changes[select.name] = value
        for number, source in enumerate(self.sources):
            heading, meaning = (posted.get(f"{part}-{number}", "").strip() for part in ("heading", "meaning"))
            if heading and meaning in source["meanings"]:
                changes[choice_name(COLUMN, source["name"], heading)] = meaning
            if source["select"].name in changes:
                # Its columns had the meanings of another kind of table.
                prefix = choice_name(COLUMN, source["name"]) + ":"
                changes |= {name: "" for name in (*self._choices, *changes) if name.startswith(prefix)}
        return changes

    def _selects(self) -> Iterator[Select]:
        for part in (*self.sources, *self.questions):
            yield part["select"]
        yield from (column["select"] for source in self.sources for column in source["columns"])
        yield from (
            table[name] for table in self.tables for name in ("type_select", "unit_select") if table[name]
        )


def _source(source: Mapping[str, Any], room: int) -> dict[str, Any]:
    name, meanings = source["name"], m.MEANINGS.get(source["use"], {})
    uses = m.STUDY_USES if source["format"] in STUDY_FORMATS else m.USES
    columns = [
        {
            **column,
            "select": Select(choice_name(COLUMN, name, column["heading"]), meanings, column["meaning"]),
        }
        for column in source["columns"][: max(room, 0)]
    ]
    more = [(count, meanings[meaning]) for meaning, count in source["more_columns"].items()]
    select = Select(choice_name(USE, name), uses, source["use"])
    return {**source, "select": select, "columns": columns, "meanings": meanings, "more": more}


def _table(table: Mapping[str, Any], asked: set[str]) -> dict[str, Any]:
    unit = Select(choice_name(UNIT, table["time_source"]), m.TIME_UNITS, table["time_unit"])
    matches = table["matches"]
    return {
        **table,
        "type_select": Select(
            choice_name(TYPE, table["source"]), {n: n for n in SUBMISSION_TYPES}, table["submission_type"]
        ),
        "unit_select": unit if unit.value and unit.name not in asked else None,
        "with_rows": sum(bool(match["rows"]) for match in matches),
        "with_raw": sum(bool(match["raw_files"]) for match in matches),
    }

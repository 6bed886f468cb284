"""What the submitter enters beside the files: instrument, method, and one row for each replicate."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from submissions.core.models import Version
from submissions.core.refusals import Invalid
from submissions.measurements import entered
from validators.measurements.files import split_name
from validators.peak_tables.replicates import Replicate, natural_order, propose_grouping
from validators.study.terms import key

LABELS = {
    "sample": "Biological sample",
    "replicate": "Technical replicate",
    "organism": "Organism",
    "taxonomy_id": "Taxonomy id",
    "tissue": "Tissue",
    "treatment": "Treatment",
}
MOST_COLUMNS = 50
_OF_THE_SAMPLE = ("organism", "tissue", "treatment")
_RESERVED = {key(name) for name in (*LABELS, *LABELS.values(), "File", "Instrument", "Method")}


def clean(metadata: Mapping[str, Any]) -> dict[str, Any]:
    """Rows may come before their files, so a name need not be one of an uploaded table."""
    entered.require_known_keys(metadata, ("instrument", "method", "columns", "replicates"), "The metadata")
    rows = [_clean_row(row, number) for number, row in enumerate(_listed(metadata, "replicates"), 1)]
    seen = set()
    for row in rows:
        if row["name"] in seen:
            raise Invalid(f"Two replicates are named {row['name']}.")
        seen.add(row["name"])
    declared = [entered.line(name, "a column's name") for name in _listed(metadata, "columns")]
    columns = _clean_columns([*declared, *(name for row in rows for name in row["extra"])])
    return {**entered.instrument_and_method(metadata), "columns": columns, "replicates": rows}


def _listed(metadata: Mapping[str, Any], name: str) -> list[Any]:
    value = metadata.get(name) or []
    if not isinstance(value, list):
        raise Invalid(f"Give “{name}” as a list.")
    return value


def _clean_row(row: Any, number: int) -> dict[str, Any]:
    if not isinstance(row, dict):
        raise Invalid(f"Give replicate {number} as an object with the fields name, {', '.join(LABELS)}.")
    entered.require_known_keys(row, ("name", *LABELS, "extra", "proposed"), f"Replicate {number}")
    name = entered.line(row.get("name"), f"the name of replicate {number}")
    if name.lower().endswith((".txt", ".cdf")):
        name = split_name(name)[0]
    if not name:
        raise Invalid(f"Replicate {number} has no name. Give that of its files, such as leaf_01_a.")
    extra = row.get("extra") or {}
    if not isinstance(extra, dict):
        raise Invalid(f"Give “extra” of {name} as an object that maps your column names to values.")
    cells = {
        field: entered.line(row.get(field), f"the {label.lower()} of {name}")
        for field, label in LABELS.items()
    }
    own = {
        entered.line(column, "a column's name"): entered.line(value, f"{column} of {name}")
        for column, value in extra.items()
    }
    return {"name": name, **cells, **entered.organism_and_id(row, f" of {name}"), "extra": own}


def _clean_columns(names: list[str]) -> list[str]:
    columns = list(dict.fromkeys(names))
    if len(columns) > MOST_COLUMNS:
        raise Invalid(f"There may be at most {MOST_COLUMNS} columns of your own.")
    taken = set(_RESERVED)
    for name in columns:
        if not key(name):
            raise Invalid("Each column of your own needs a name.")
        if key(name) in taken:
            raise Invalid(f"There is already a column like “{name}”. Give yours another name.")
        taken.add(key(name))
    return columns


class Replicates:
    """One row for each table of a version: the stored one, or else what the file names suggest."""

    def __init__(self, version: Version) -> None:
        self.columns: list[str] = version.metadata.get("columns", [])
        stems = {split_name(path)[0] for path in version.tables.values_list("path", flat=True)}
        stored = {row["name"]: Replicate(**row) for row in version.metadata.get("replicates", [])}
        self.proposed = stems - stored.keys()
        """The names of the rows that nobody has confirmed."""
        grouping = propose_grouping(stems) if self.proposed else {}
        self.rows = [
            stored.get(name) or Replicate(name, *grouping[name]) for name in sorted(stems, key=natural_order)
        ]
        for row in self.rows:
            row.extra = {column: row.extra.get(column, "") for column in self.columns}

    def by_name(self) -> dict[str, Replicate]:
        return {row.name: row for row in self.rows}

    def to_json(self) -> list[dict[str, Any]]:
        return [asdict(row) | {"proposed": row.name in self.proposed} for row in self.rows]

    def as_table(self) -> list[list[str]]:
        rows = (
            [row.name, *(getattr(row, field) for field in LABELS), *row.extra.values()] for row in self.rows
        )
        return [["File", *LABELS.values(), *self.columns], *rows]

    def gaps(self) -> Iterator[str]:
        """What must be settled before submitting."""
        if self.proposed:
            names = _some([row.name for row in self.rows if row.name in self.proposed])
            yield f"Describe the replicates {names}, and confirm their grouping."
        confirmed = [row for row in self.rows if row.name not in self.proposed]
        for field, label in LABELS.items():
            if lacking := [row.name for row in confirmed if not getattr(row, field)]:
                yield f"Give the {label.lower()} of {_some(lacking)}."
        yield from list(_contradictions(confirmed))[:5]


def blockers(version: Version) -> list[str]:
    lacking = [name for name in ("instrument", "method") if not version.metadata.get(name)]
    return [*([f"Give the {' and the '.join(lacking)}."] if lacking else []), *Replicates(version).gaps()]


def _contradictions(rows: Sequence[Replicate]) -> Iterator[str]:
    first: dict[str, Replicate] = {}
    numbered: dict[tuple[str, str], Replicate] = {}
    for row in (row for row in rows if row.sample):
        twin = numbered.setdefault((row.sample, row.replicate), row)
        if twin is not row and row.replicate:
            yield f"{twin.name} and {row.name} are both replicate {row.replicate} of {row.sample}."
        sibling = first.setdefault(row.sample, row)
        for field in _OF_THE_SAMPLE:
            if len({getattr(sibling, field), getattr(row, field)} - {""}) > 1:
                yield f"{sibling.name} and {row.name} are one sample, but differ in their {field}."


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3:,} more" if len(names) > 3 else "")

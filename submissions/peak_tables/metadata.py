"""What the submitter enters beside the files: instrument, method, and one row for each replicate."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from submissions.core.models import Version
from submissions.core.refusals import Invalid, NotFound
from submissions.core.stale_edits import fingerprint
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
HEADINGS = ("File", *LABELS.values())
_RESERVED = {key(name) for name in (*LABELS, *HEADINGS, "Instrument", "Method")}


def clean(metadata: Mapping[str, Any], stored: Mapping[str, Any]) -> dict[str, Any]:
    """Rows may come before their files, so a name need not be one of an uploaded table."""
    entered.require_known_keys(metadata, ("instrument", "method", "columns", "replicates"), "The metadata")
    before = {row["name"]: row for row in stored.get("replicates", [])}
    rows = [_clean_row(row, number, before) for number, row in enumerate(_listed(metadata, "replicates"), 1)]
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


def _clean_row(row: Any, number: int, before: Mapping[str, Any]) -> dict[str, Any]:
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
    if not isinstance(proposed := row.get("proposed", False), bool):
        raise Invalid(f"Give “proposed” of {name} as true or false.")
    source = entered.organism_and_id(row, before.get(name, {}), f" of {name}")
    return {"name": name, **cells, **source, "extra": own, "proposed": proposed}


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


def run_names(version: Version) -> set[str]:
    return {split_name(path)[0] for path in version.tables.values_list("path", flat=True)}


def follow_renames(version: Version, paths: Mapping[str, str]) -> None:
    """A renamed table keeps its row, unless there is one under its new name. The caller holds the lock."""
    rows, now = version.metadata.get("replicates", []), run_names(version)
    tables = set(version.tables.values_list("path", flat=True))
    described = {row["name"] for row in rows}
    moves = {split_name(old)[0]: split_name(new)[0] for old, new in paths.items() if new in tables}
    new_names = {old: new for old, new in moves.items() if old in described - now and new not in described}
    if new_names:
        for row in rows:
            row["name"] = new_names.get(row["name"], row["name"])
        version.save(update_fields=["metadata"])


class Replicates:
    """One row for each table of a version. Until a row is confirmed, the file names fill in its grouping."""

    def __init__(self, version: Version) -> None:
        self.columns: list[str] = version.metadata.get("columns", [])
        stems = run_names(version)
        stored = {row["name"]: row for row in version.metadata.get("replicates", [])}
        self.absent = [row for name, row in stored.items() if name not in stems]
        """What was entered for files that are not there. It counts again if they come."""
        self.rows = [
            Replicate(**stored.get(name, {"name": name, "proposed": True}))
            for name in sorted(stems, key=natural_order)
        ]
        self.proposed = [row for row in self.rows if row.proposed]
        self.grouping = propose_grouping(stems) if self.proposed else {}
        for row in self.proposed:
            sample, replicate = self.grouping[row.name]
            row.sample, row.replicate = row.sample or sample, row.replicate or replicate
        for row in self.rows:
            row.extra = {column: row.extra.get(column, "") for column in self.columns}

    def by_name(self) -> dict[str, Replicate]:
        return {row.name: row for row in self.rows}

    def to_json(self) -> list[dict[str, Any]]:
        return list(map(asdict, self.rows))

    def as_table(self) -> list[list[str]]:
        rows = (
            [row.name, *(getattr(row, field) for field in LABELS), *row.extra.values()] for row in self.rows
        )
        return [[*HEADINGS, *self.columns], *rows]

    @property
    def files_fingerprint(self) -> int:
        return fingerprint([row.name for row in self.rows])


def replicates_of(version: Version) -> Replicates:
    """The replicates of a version, which may be of any kind."""
    if version.submission.kind != "peak-tables":
        raise NotFound("Only peak tables have replicates.")
    return Replicates(version)

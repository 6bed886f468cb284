"""What must be settled about the replicates before submitting."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from submissions.core.models import Version
from submissions.measurements.entered import taxonomy_problem
from submissions.peak_tables.metadata import LABELS, Replicates
from validators.peak_tables.replicates import Replicate
from validators.study.sdrf.values import taxonomy_id_of

_OF_THE_SAMPLE = ("organism", "tissue", "treatment")
_MOST_LISTED = 5


class Gap(NamedTuple):
    row: Replicate
    field: str
    problem: str
    """Gaps of one problem are alike."""
    message: str
    fix: str | None = None


def gaps(rows: Sequence[Replicate]) -> Iterator[Gap]:
    stated: dict[tuple[str, str], Replicate] = {}
    numbered: dict[tuple[str, str], Replicate] = {}
    for row in rows:
        for field in _OF_THE_SAMPLE:
            if row.sample and getattr(row, field):
                stated.setdefault((row.sample, field), row)
    for row in rows:
        for field, label in LABELS.items():
            value, sibling = getattr(row, field), stated.get((row.sample, field))
            shared = getattr(sibling, field) if sibling else None
            if not value:
                yield Gap(row, field, "missing", f"Give the {label.lower()}.", shared)
            elif sibling and value != shared:
                message = f"{sibling.name} and {row.name} are one sample, but differ in their {field}."
                yield Gap(row, field, "sample-differs", message)
        if problem := taxonomy_problem(row.organism, row.taxonomy_id):
            yield Gap(row, "taxonomy_id", "taxonomy-id", problem, taxonomy_id_of(row.organism))
        twin = numbered.setdefault((row.sample, row.replicate), row)
        if twin is not row and row.sample and row.replicate:
            message = f"{twin.name} and {row.name} are both replicate {row.replicate} of {row.sample}."
            yield Gap(row, "replicate", "replicate-twice", message)


def blockers(version: Version) -> list[str]:
    replicates = Replicates(version)
    unsaid = [name for name in ("instrument", "method") if not version.metadata.get(name)]
    found = [f"Give the {' and the '.join(unsaid)}."] if unsaid else []
    if replicates.proposed:
        found.append(f"Confirm the proposed grouping of {_some(replicates.proposed)}.")
    lacking: dict[str, list[Replicate]] = defaultdict(list)
    wrong: dict[str, None] = {}
    for gap in gaps(replicates.rows):
        if gap.problem == "missing":
            lacking[gap.field].append(gap.row)
        else:
            wrong[gap.message] = None
    found += [f"Give the {LABELS[field].lower()} of {_some(rows)}." for field, rows in lacking.items()]
    return found + list(wrong)[:_MOST_LISTED]


def _some(rows: Sequence[Replicate]) -> str:
    more = f" and {len(rows) - 3:,} more" if len(rows) > 3 else ""
    return ", ".join(row.name for row in rows[:3]) + more

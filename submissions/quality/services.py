"""An author's two answers to a finding: an explanation, or its fix."""

import re

from django.utils import timezone

from submissions.core import text
from submissions.core.addresses import without_addresses
from submissions.core.models import State, Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Forbidden, Invalid
from submissions.core.services.changes import editing, insider, locked, record
from submissions.core.services.reports import require_report
from submissions.files.models import StoredTable
from submissions.files.tables import apply_edits, load_table
from submissions.quality.figures import Figures, Json, figures_of, finding_key
from submissions.sheets.edits import require_room
from validators.quality import rules
from validators.study.importing.times import in_minutes
from validators.study.maf.sheet import Maf
from validators.tables.values import parse_number

LONGEST_EXPLANATION = 2000
_LISTED_TIME = re.compile(r"[^;|]+")


def can_explain(version: Version) -> bool:
    """Also once it is public, since a finding may come from a check that is newer than the record."""
    return version.state not in (State.REJECTED, State.WITHDRAWN)


def explain(
    user: User, version: Version, *, rule: str, file: str, column: str, value: str, words: str
) -> None:
    """Empty `words` remove the explanation."""
    with locked(version):
        if not insider(user, version).is_author:
            raise Forbidden("Only the owner and the co-authors can explain a finding.")
        if not can_explain(version):
            raise Conflict(f"This submission is {version.get_state_display().lower()}.")
        words = without_addresses(text.paragraphs(words, "the explanation"))
        if len(words) > LONGEST_EXPLANATION:
            raise Invalid(f"An explanation may have at most {LONGEST_EXPLANATION:,} characters.")
        key: Json = {"rule": rule, "file": file, "column": column, "value": value}
        if text.storable(key) != key or finding_key(key) not in map(
            finding_key, figures_of(version).findings
        ):
            raise Conflict("The Quality page has no such finding. It may have gone with the latest change.")
        subject = f"{rule} {column}".strip()
        if words:
            written = {"text": words, "author": user, "written_at": timezone.now()}
            version.explanations.update_or_create(**key, defaults=written)
            record(version, user, "explain", f"explained {subject}", words)
        elif version.explanations.filter(**key).delete()[0]:
            record(version, user, "explain", f"removed the explanation of {subject}")


def has_fix(finding: Json) -> bool:
    return finding["fix"] is not None or finding["rule"] == rules.TIME_UNIT.id


def fix(user: User, version: Version, *, revision: int, rule: str) -> int:
    """Apply all fixes of a rule, since half of a swap would leave a name twice. Returns the cells changed."""
    with editing(user, version):
        require_report(version, revision)
        figures, changed = figures_of(version), 0
        findings = [
            one for one in figures.findings if one["rule"] == rule and has_fix(one) and figures.is_current
        ]
        for stored in version.tables.all():
            own = [
                one for one in findings if (one["file"], one["sheet"] or "") == (stored.path, stored.sheet)
            ]
            if own and rule == rules.TIME_UNIT.id:
                cells = _times_in_minutes(stored, figures)
            else:
                cells = [(one["row"], one["column_number"], one["fix"]) for one in own]
            if cells:
                apply_edits(user, stored, [{"op": "set", "cells": cells}], require_room)
                changed += len(cells)
        if not changed:
            raise Conflict("The Quality page offers no such fix.")
        return changed


def _times_in_minutes(stored: StoredTable, figures: Figures) -> list[tuple[int, int, str]]:
    tables = (
        one
        for one in figures.result["tables"]
        if (one["file"], one["sheet"] or "") == (stored.path, stored.sheet)
    )
    factor, maf = next(tables)["raw_files"]["time_factor"], Maf.read(load_table(stored))
    assert maf is not None

    def converted(found: re.Match[str]) -> str:
        number = parse_number(found[0])
        return found[0] if number is None else in_minutes(60 * number * factor)

    column, cells = (
        maf.indexes["retention_time"] + 1,
        zip(maf.headed.row_numbers, maf.column("retention_time"), strict=True),
    )
    return [(row, column, _LISTED_TIME.sub(converted, cell)) for row, cell in cells if cell]

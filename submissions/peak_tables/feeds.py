"""The replicates as the grid loads and saves them."""

from django.http import HttpRequest

from submissions.core.access import standing
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.stale_edits import fingerprint
from submissions.peak_tables.gaps import gaps
from submissions.peak_tables.grid import REPLICATES
from submissions.peak_tables.metadata import HEADINGS, LABELS, Replicates, replicates_of
from submissions.peak_tables.services import edit_replicates
from submissions.sheets.feeds import Json, feed, posted_edits
from validators.tables.edits import trimmed


@feed
def cells(request: HttpRequest, version: Version) -> Json:
    """The answer to an edit has the rows too, since saving tidies them and fills in taxonomy ids."""
    replicates = replicates_of(version)
    if request.method == "POST":
        edit_replicates(signed_in(request), version, posted_edits(request))
        replicates = Replicates(version)
    layout = {"rows": trimmed(replicates.as_table()), "fixed_headings": len(HEADINGS)}
    return _state(request, version, replicates) | layout | REPLICATES.to_json()


@feed
def findings(request: HttpRequest, version: Version) -> Json:
    replicates = replicates_of(version)
    state = _state(request, version, replicates)
    state["checked"] = state["revision"]
    if request.GET.get("known") != str(state["checked"]):
        numbers = {row.name: number for number, row in enumerate(replicates.rows, 2)}
        state["findings"] = [
            {
                "rule": gap.problem,
                "severity": "todo" if gap.problem == "missing" else "error",
                "row": numbers[gap.row.name],
                "column_number": HEADINGS.index(LABELS[gap.field]) + 1,
                "message": gap.message,
                "hint": "",
                "fix": gap.fix,
            }
            for gap in gaps(replicates.rows)
        ]
    return state


def _state(request: HttpRequest, version: Version, replicates: Replicates) -> Json:
    return {
        "revision": fingerprint(replicates.as_table()),
        "editable": standing(signed_in(request), version).can_edit,
    }

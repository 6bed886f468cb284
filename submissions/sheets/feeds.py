"""The JSON that the grid loads and saves. It is the page's own, and no part of the API."""

import json
from collections.abc import Callable, Iterator
from functools import wraps
from itertools import islice
from typing import Any
from uuid import UUID

import orjson
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponseBase, JsonResponse, StreamingHttpResponse
from django.views.decorators.cache import never_cache
from pydantic import ValidationError

from submissions.core.access import standing, version_for
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import Invalid, Refusal, TooLarge
from submissions.core.services.changes import require_editable
from submissions.core.services.reports import latest_report, require_report
from submissions.files.models import StoredTable
from submissions.files.tables import find_table, load_table
from submissions.sheets.edits import TableEdits
from submissions.sheets.fixes import all_fixes, cells_in
from submissions.sheets.guides import guide_of
from submissions.sheets.services import save_edits
from validators.limits import MIB
from validators.tables.lines import Lines

# Browsers cannot lay out a taller page, or hold more text with ease.
MOST_ROWS = 500_000
MOST_BYTES = 64 * MIB
ROWS_IN_A_PIECE = 50

Json = dict[str, Any]


def feed(answer: Callable[..., Json]) -> Callable[..., HttpResponseBase]:
    """Hands the view the version, to authors and staff alone, and answers a refusal as the grid expects."""

    @never_cache
    @login_required
    @wraps(answer)
    def view(request: HttpRequest, submission_id: UUID, **arguments: Any) -> HttpResponseBase:
        try:
            data = answer(request, version_for(request, submission_id), **arguments)
            if isinstance(data.get("rows"), Lines):
                return StreamingHttpResponse(_streamed(data), content_type="application/json")
            return JsonResponse(data)
        except Refusal as refusal:
            return JsonResponse({"detail": str(refusal)}, status=refusal.status)

    return view


def _streamed(data: Json) -> Iterator[bytes]:
    """The JSON of a large table, without all its rows in memory."""
    rows = iter(data.pop("rows"))
    yield json.dumps(data).encode()[:-1] + b', "rows": ['
    comma = b""
    while some := list(islice(rows, ROWS_IN_A_PIECE)):
        yield comma + orjson.dumps(some)[1:-1]
        comma = b","
    yield b"]}"


@feed
def cells(request: HttpRequest, version: Version, table_id: int) -> Json:
    stored = find_table(version, table_id)
    if request.method == "POST":
        return {"revision": save_edits(signed_in(request), stored, posted_edits(request)).edits}
    if stored.row_count > MOST_ROWS or stored.size > MOST_BYTES:
        raise TooLarge("This table is too large for the browser. Download it, edit it and upload it again.")
    table = load_table(stored)
    about = {"id": stored.pk, "file": table.file, "sheet": table.sheet, "rows": table.view}
    return _state(request, stored) | about | guide_of(version, table).to_json()


@feed
def findings(request: HttpRequest, version: Version, table_id: int) -> Json:
    """`checked` names the report, and is null while a check is queued. A `known` report is not sent again."""
    stored = find_table(version, table_id)
    state = _state(request, stored) | {"checked": version.revision if version.is_checked else None}
    is_news = version.is_checked and request.GET.get("known") != str(version.revision)
    if is_news and (report := latest_report(version)):
        here = (f for f in report.findings if (f.file, f.sheet or "") == (stored.path, stored.sheet))
        state["findings"] = [f.to_json() | {"has_unlisted": f.rule in report.omitted} for f in here]
    return state


@feed
def fixes(request: HttpRequest, version: Version, table_id: int) -> Json:
    """What fixes every finding of a `rule` in this table, also those that the report does not list."""
    stored = find_table(version, table_id)
    require_editable(signed_in(request), version)
    revision, found = version.revision, all_fixes(version, request.GET.get("rule", ""))
    version.refresh_from_db()
    require_report(version, revision)
    return {"revision": stored.edits, "cells": cells_in(stored, found)}


def _state(request: HttpRequest, stored: StoredTable) -> Json:
    return {"revision": stored.edits, "editable": standing(signed_in(request), stored.version).can_edit}


def posted_edits(request: HttpRequest) -> TableEdits:
    # A large paste is more than Django lets `request.body` hold.
    body = request.read(MOST_BYTES + 1)
    if len(body) > MOST_BYTES:
        raise TooLarge(
            f"One change may hold at most {MOST_BYTES // MIB} MiB. Upload the table as a file instead."
        )
    try:
        return TableEdits.model_validate_json(body)
    except ValidationError as problem:
        raise Invalid(f"The edit makes no sense: {problem.errors()[0]['msg']}.") from None

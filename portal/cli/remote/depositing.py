"""The steps of `metaboport submit`."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from uuid import UUID, uuid4

from portal.cli.remote.client import Portal, Refused
from portal.cli.remote.memory import Memory
from portal.cli.remote.metadata import read_metadata
from portal.cli.remote.options import Failure, note
from portal.cli.remote.uploading import Draft, Source, is_draft
from portal.cli.terminal.progress import progress_bar
from portal.cli.terminal.report import report_lines
from portal.cli.terminal.text import counted, hush_engine_log, plain, show
from validators import engine
from validators.intake.local.walk import LocalFile, local_files, top_of
from validators.limits import MIB
from validators.offline import open_deposit

# Checking more than this takes long enough that a wrong token should show first.
QUICKLY_CHECKED = 256 * MIB


@dataclass(frozen=True)
class Order:
    paths: list[Path]
    kind: str | None
    title: str | None
    send: bool
    metadata: Path | None
    submission: UUID | None
    new: bool
    prune: bool
    despite_errors: bool


def deposit(portal: Portal, order: Order) -> None:
    details, fields = read_metadata(order.metadata) if order.metadata else ({}, {})
    if order.title:
        details["title"] = order.title
    files = local_files(order.paths)
    if sum(file.size for file in files) > QUICKLY_CHECKED:
        _caller(portal)
    submission = _named_draft(portal, order) if order.submission else None
    kind, sources = _check(order, files, submission["kind"] if submission else order.kind)
    submission = submission or _remembered_or_new(portal, order, kind, sources)
    if not is_draft(submission):
        note("These files are already in review. To deposit them once more, add --new.")
        show([plain(submission["url"])])
        return
    draft = Draft(portal, submission["id"])
    # Before the upload, so that a mistake in the file shows at once.
    _describe(draft, order, details, fields)
    _attend_to_others(draft, order, sources)
    report = draft.take(sources)
    # The portal has meanwhile taken the details from the sheets. What the user gave counts for more.
    _describe(draft, order, details, {})
    show(report_lines(report))
    _tell_of_set_aside_edits(draft)
    try:
        if not report.valid:
            raise Failure("The portal's report has errors, so it stays a draft. Fix them and run this again.")
        _conclude(draft, send=order.send)
    finally:
        show([plain(submission["url"])])


def _check(order: Order, files: list[LocalFile], kind: str | None) -> tuple[str, list[Source]]:
    hush_engine_log()
    with progress_bar() as progress, open_deposit(order.paths, kind, progress=progress) as local:
        report = engine.check(local.deposit, local.kind, local.findings)
    if not (report.valid or order.despite_errors):
        show(report_lines(report))
        raise Failure("Nothing was uploaded. Fix the errors, or add --despite-errors to fix them online.")
    top, nodes = top_of(order.paths, files), {node.path: node for node in local.files}
    sources = []
    for file in files:
        if file.problem:
            note(f"Left out {file.name}: {file.problem.message}")
        elif (node := nodes.get(file.name)) and not (order.metadata and order.metadata.samefile(file.path)):
            name = file.name.removeprefix(top)
            sources.append(Source(name, file.path, file.size, node.facts.sha256, node.members is not None))
    if not sources:
        raise Failure("There is no file to upload.")
    return report.kind, sources


def _caller(portal: Portal) -> int:
    portal.greet()
    return int(portal.call("GET", "/me")["id"])


def _find(portal: Portal, submission_id: UUID | None) -> Any:
    try:
        return portal.call("GET", f"/submissions/{submission_id}") if submission_id else None
    except Refused as refusal:
        if refusal.status != 404:
            raise
        return None


def _named_draft(portal: Portal, order: Order) -> Any:
    portal.greet()
    found = _find(portal, order.submission)
    if found is None:
        raise Failure(f"You have no submission {order.submission} at {portal.url}.")
    if not is_draft(found):
        raise Failure(f"This submission is {found['state']}, and only a draft can change: {found['url']}")
    if order.kind not in (None, found["kind"]):
        raise Failure(f"This submission is of the kind {found['kind']}, not {order.kind}.", exit_status=2)
    return found


def _remembered_or_new(portal: Portal, order: Order, kind: str, sources: list[Source]) -> Any:
    memory = Memory(portal.url, _caller(portal), kind, order.paths)
    found = None if order.new else _find(portal, memory.recall(order.title))
    if found and is_draft(found):
        note(f"Continuing the draft {found['id']}.")
        return found
    if found and found["state"] == "submitted" and order.send and Draft(portal, found["id"]).holds(sources):
        return found
    if found:
        note(f"These paths went to a submission that is now {found['state']}: {found['url']}")
    new = {"kind": kind, "title": order.title or ""}
    created = portal.call("POST", "/submissions", json=new, headers={"Idempotency-Key": str(uuid4())})
    note(f"Started the draft {created['id']}.")
    memory.keep(created["id"], order.title)
    return created


def _describe(draft: Draft, order: Order, details: dict[str, Any], fields: dict[str, Any]) -> None:
    try:
        if details:
            draft.portal.call("PATCH", draft.route, json=details)
        if fields:
            draft.portal.call("PUT", f"{draft.route}/metadata", json=fields)
    except Refused as refusal:
        raise Failure(f"{order.metadata}: {refusal}" if order.metadata else str(refusal)) from None


def _attend_to_others(draft: Draft, order: Order, sources: list[Source]) -> None:
    others = draft.others(sources)
    if order.prune:
        for upload in others:
            draft.remove(upload)
            note(f"Removed {upload['name']}.")
    elif others:
        example = others[0]["name"]
        note(f"The draft keeps {counted(len(others), 'other upload')}, such as {example}. See --prune.")


def _tell_of_set_aside_edits(draft: Draft) -> None:
    # A portal of release 0.1.0 lacks the route.
    with suppress(Refused):
        for upload in draft.portal.items(f"{draft.route}/set-aside-edits"):
            path = upload["table"]["path"]
            note(f"Edits that were made to {path} in the portal are set aside. Apply them again at the link.")


def _conclude(draft: Draft, *, send: bool) -> None:
    portal = draft.portal
    if blockers := " ".join(portal.call("GET", f"{draft.route}/actions")["blockers"]):
        if form := portal.call("GET", f"{draft.route}/metadata"):
            show(["", *json.dumps(form, indent=2).splitlines(), ""])
            blockers += " Do that at the link, or fill in the JSON above and give it as --metadata FILE."
        if send:
            raise Failure(f"It stays a draft. {blockers}")
        note(f"Saved as a draft, which is not complete yet. {blockers}")
    elif send:
        try:
            portal.call("POST", f"{draft.route}/actions/submit", json={})
        except Refused:
            # An earlier try may have worked, with its answer lost.
            if is_draft(portal.call("GET", draft.route)):
                raise
        note("Submitted for review.")
    else:
        note("Saved as a draft. Submit it for review at the link, or run this again with --send.")

"""Users who do anything, in any order, while the workers lag and the clock moves."""

import itertools
import shutil
from collections import Counter
from contextlib import ExitStack, contextmanager
from datetime import timedelta

import time_machine
from django.conf import settings
from django.core.cache import cache
from django.db import connection, transaction
from django.test import Client
from django.utils import timezone
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from portal.accounts.models import User
from submissions.core.jobs import runner
from submissions.core.jobs.queue import CHECK, enqueue, report_is_pending
from submissions.core.models import Job
from submissions.core.refusals import Refusal
from submissions.core.services import drafts, holds, ownership, sharing, workflow
from submissions.files.models import StoredTable
from submissions.files.tables import apply_edits, downloads, history, rows_of
from submissions.files.uploads.removal import remove_path
from submissions.files.uploads.renaming import rename_path
from submissions.files.work.cleanup import clean_up
from submissions.sheets.edits import require_room
from submissions.studies.services import start_maf
from tests.histories import parcels
from tests.histories.promises import CHECKS, Record, only_its_own_users_change_it
from tests.support.files.studies import Study
from tests.support.in_process.groups import lab_of
from tests.support.in_process.portal import download_name, example_files, send, upload
from tests.support.in_process.steps import Editor, typed_study

MOST_JOBS = 200

picks = st.integers(0, 50)
# How much the workers get done before the next step.
works = st.sampled_from(["all", "all", "all", "one job", "nothing"])
# Most steps concern one record, so that its history gets long.
places = st.sampled_from([0, 0, 0, 1])


def pick(items, number):
    items = list(items)
    return items[number % len(items)] if items else None


class Portal(RuleBasedStateMachine):
    tally = Counter()
    """How far all histories got."""

    def __init__(self):
        super().__init__()
        self.undo = ExitStack()
        self.undo.callback(shutil.rmtree, settings.METABOPORT_DATA / "files", ignore_errors=True)
        self.undo.enter_context(transaction.atomic())
        self.clock = self.undo.enter_context(time_machine.travel(timezone.now()))
        cache.clear()
        self.ann, self.ben, self.cem, self.admin = (
            User.objects.create_user(email=f"{name}@example.org", name=name, role=role, password=None)
            for name, role in [*((name, "researcher") for name in ("ann", "ben", "cem")), ("admin", "admin")]
        )
        self.dee, self.eli = (
            User.objects.create_user(email=f"{name}@example.org", name=name) for name in ("dee", "eli")
        )
        self.lab = lab_of(self.dee, self.ann, self.ben, self.cem, self.eli)
        self.marks = (f"mark {number}" for number in itertools.count())

    def teardown(self):
        self.tally["histories"] += 1
        with self.undo:
            transaction.set_rollback(True)

    @initialize(
        kind=st.sampled_from(["study", "study", "study", "study", "library", "peak-tables"]),
        packing=parcels.packings,
        is_workbook=st.booleans(),
        past=st.sampled_from(["none", "typed", "published", "published"]),
    )
    def start(self, kind, packing, is_workbook, past):
        self.records = []
        for owner, its_kind in ((self.ann, kind), (self.ben, "study")):
            if (past, its_kind, owner) == ("typed", "study", self.ann):
                version = typed_study(owner)
                upload(version, Study().data)
                Editor(version, "samples").make_table(tissue="leaf")
                start_maf(owner, version)
                self.records.append(Record(str(version.submission_id), its_kind, [owner]))
                continue
            version = drafts.create_submission(owner, kind=its_kind)
            self.records.append(Record(str(version.submission_id), its_kind, [owner]))
            self.upload(len(self.records) - 1, 0, "nothing", "all", packing, is_workbook, "all")
            for which in range(2):
                self.edit(len(self.records) - 1, 0, which, which, False, "all")
        if past == "published":
            self.get_accepted(0, None)
            self.act(0, "release", "all")
            self.new_version(0, "all")

    @contextmanager
    def step(self, place, work, who=0):
        """Yields the record, its version and one of its authors. A refusal must change nothing."""
        record = self.records[place]
        try:
            yield record, record.version, pick(record.authors, who)
        except Refusal:
            self.tally["refused"] += 1
        else:
            self.tally["done"] += 1
            record.at_rest = None
        self.work(work)

    def work(self, how_much):
        for _ in range({"all": MOST_JOBS, "one job": 1, "nothing": 0}[how_much]):
            if (job := runner.claimable_jobs().order_by("pk").first()) is None:
                return
            runner.run(job.pk)
            assert not Job.objects.exclude(error="").values_list("error")
        assert how_much != "all", "The work never ends."

    def send(self, record, user, files):
        for name, data in files.items():
            send(record.version, name, data, user)
        record.last_upload, record.hold_was_said_last = files, False

    @rule(
        place=places,
        who=picks,
        change=parcels.changes,
        part=parcels.parts,
        packing=parcels.packings,
        is_workbook=st.booleans(),
        work=works,
    )
    def upload(self, place, who, change, part, packing, is_workbook, work):
        with self.step(place, work, who) as (record, _, user):
            today = timezone.localdate()
            self.send(record, user, parcels.parcel(record.kind, change, part, packing, is_workbook, today))

    @rule(
        place=places,
        edit=st.tuples(picks, picks, picks, st.booleans(), works),
        upload=st.tuples(picks, parcels.changes, parcels.parts, parcels.packings, st.booleans(), works),
        applies=st.booleans(),
    )
    def edit_then_upload(self, place, edit, upload, applies):
        """The pair that loses most work, and that single steps would seldom bring together."""
        self.act(place, "reopen", "nothing")
        self.new_version(place, "nothing")
        self.edit(place, *edit)
        self.upload(place, *upload)
        self.check()
        if applies:
            self.apply_edits_again(place, 0, "all")

    @rule(place=places, who=picks)
    def upload_again(self, place, who):
        self.work("all")
        self.check()
        record = self.records[place]
        before = record.at_rest
        with self.step(place, "all", who) as (_, _, user):
            self.send(record, user, record.last_upload or {})
        record.at_rest = before

    @rule(place=places, which=picks, name=st.sampled_from(["{}.zip", "{}.gz", "{}.txt", "x.xlsx", "x.mzML"]))
    def upload_the_other_s_file_under_another_name(self, place, which, name):
        other = self.records[1 - place]
        path, data = pick(sorted((other.last_upload or example_files(other.kind)).items()), which)
        version = drafts.create_submission(self.admin, kind=other.kind)
        send(version, name.format(path), data)
        self.work("all")
        enqueue(CHECK, other.version)
        self.work("all")

    @rule(place=places, which=picks, is_workbook=st.booleans())
    def download(self, place, which, is_workbook):
        record = self.records[place]
        if table := pick(record.version.tables.all(), which):
            answer = downloads.workbook_download(table) if is_workbook else downloads.tsv_download(table)
            record.downloads.append(({download_name(answer): answer.getvalue()}, record.cells()))

    @rule(place=places, which=picks, work=works)
    def upload_a_download(self, place, which, work):
        with self.step(place, work) as (record, _, user):
            if record.downloads:
                files, cells = pick(record.downloads, which)
                self.send(record, user, files)
                # These are now part of a file that the user has, and no longer edits.
                record.marks -= cells

    def change_table(self, record, user, table, edits):
        table = apply_edits(user, table, edits, require_room)
        record.states.append((table.pk, table.edits, rows_of(table)))
        record.marks &= record.cells()

    @rule(place=places, who=picks, which=picks, row=picks, is_new_column=st.booleans(), work=works)
    def edit(self, place, who, which, row, is_new_column, work):
        with self.step(place, work, who) as (record, version, user):
            role, heading = pick(parcels.FREE_TEXT[record.kind], which)
            table = pick(version.tables.filter(role=role), which)
            rows, mark = rows_of(table) if table else [[]], next(self.marks)
            if heading in rows[0]:
                row, column = pick(range(2, len(rows) + 1), row) or 2, rows[0].index(heading) + 1
                edits = [{"op": "set", "cells": [[row, column, mark]]}]
                if is_new_column and heading.startswith("Characteristics"):
                    edits[0]["cells"].append([1, column, f"Characteristics[about {mark}]"])
                    edits.insert(0, {"op": "insert-columns", "at": column, "count": 1})
                self.change_table(record, user, table, edits)
                self.tally["edit"] += 1
                record.marks.add(mark)

    @rule(place=places, days=st.sampled_from([None, -5, 3, 40, 400, 2000]), work=works)
    def edit_the_release_date(self, place, days, work):
        with self.step(place, work) as (record, version, user):
            if table := version.tables.filter(role="idf", is_spare=False).first():
                labels = [*(row[:1] for row in rows_of(table)), [parcels.RELEASE_DATE]]
                row = labels.index([parcels.RELEASE_DATE]) + 1
                day = str(timezone.localdate() + timedelta(days=days)) if days else ""
                cells = [[row, 1, parcels.RELEASE_DATE], [row, 2, day]]
                self.change_table(record, user, table, [{"op": "set", "cells": cells}])
                record.hold_was_said_last = False

    @rule(place=places, who=picks, work=works)
    def apply_edits_again(self, place, who, work):
        with self.step(place, work, who) as (record, version, user):
            listed = [
                edit["edited"]
                for revision in history.pending_revisions(version)
                for edit in revision.set_aside.get("edits", ())
            ]
            left_out = {edit.edited for edit in history.reapply_edits(user, version).left_out}
            marks = {text for text in listed if text.startswith("mark ")}
            self.tally["edit applied again"] += len(marks)
            assert marks <= record.cells() | left_out
            record.marks |= marks & record.cells()
            record.last_upload, record.hold_was_said_last = None, False

    @rule(place=places, which=picks, revision=picks, work=works)
    def restore(self, place, which, revision, work):
        with self.step(place, work) as (record, version, user):
            if table := pick(StoredTable.with_removed.filter(version=version), which):
                history.restore_table(user, version, table.pk, pick(range(table.edits + 1), revision))
                record.marks &= record.cells()
                record.last_upload, record.hold_was_said_last = None, False

    def path_in(self, version, which, among):
        paths = {
            "tables": version.tables.values_list("path", flat=True),
            "files": version.files.values_list("path", flat=True),
            "folders": version.files.exclude(folder="").values_list("folder", flat=True),
            "uploads": version.uploads.values_list("name", flat=True),
        }
        return pick(sorted(set(paths[among])), which) or "nothing"

    @rule(
        place=places,
        which=picks,
        among=st.sampled_from(["tables", "files", "folders"]),
        name=st.sampled_from(["new_{}", "other/", "other/{}", "/"]),
        work=works,
    )
    def rename(self, place, which, among, name, work):
        with self.step(place, work) as (record, version, user):
            path = self.path_in(version, which, among)
            # Where a file hid another, uploading that one again does change the tree.
            is_plain = not report_is_pending(version) and all(
                len(file.origins) == 1 for file in version.files.all()
            )
            rename_path(user, version, path, name.format(path.rpartition("/")[2]))
            record.last_upload = record.last_upload if is_plain else None

    @rule(place=places, which=picks, among=st.sampled_from(["tables", "files", "uploads"]), work=works)
    def remove(self, place, which, among, work):
        with self.step(place, work) as (record, version, user):
            remove_path(user, version, self.path_in(version, which, among))
            record.marks &= record.cells()
            record.last_upload, record.hold_was_said_last = None, False

    @rule(place=places, days=st.sampled_from([None, 2, 30, 500]), work=works)
    def hold(self, place, days, work):
        with self.step(place, work) as (record, version, owner):
            day = days and timezone.localdate() + timedelta(days=days)
            holds.set_hold_date(owner, version, day)
            record.earliest, record.hold_was_said_last = day, True

    @rule(place=places, name=st.sampled_from(sorted(set(workflow.ACTIONS) - {"withdraw"})), work=works)
    def act(self, place, name, work):
        with self.step(place, work) as (record, version, owner):
            is_decision = name in ("request-changes", "reject", "accept")
            workflow.act(self.admin if is_decision else owner, version, name)
            self.tally[name] += 1
            if name == "release" or (name == "accept" and record.kind == "library"):
                record.released.add(version.number)

    @rule(place=places, days=st.sampled_from([None, 2, 30]))
    def get_accepted(self, place, days):
        self.work("all")
        self.check()
        if days:
            self.hold(place, days, "all")
        for name in ("submit", "accept"):
            self.act(place, name, "all")

    @rule(place=places, by_admin=st.booleans(), work=works)
    def withdraw(self, place, by_admin, work):
        with self.step(place, work) as (record, version, owner):
            workflow.act(self.admin if by_admin else owner, version, "withdraw")
            self.tally["withdraw"] += 1
            record.is_withdrawn = True

    @rule(place=places, work=works)
    def new_version(self, place, work):
        self.check()
        with self.step(place, work) as (record, version, owner):
            self.tally[f"version {drafts.start_new_version(owner, version).number}"] += 1
            record.marks, record.earliest, record.last_upload = set(record.public_marks), None, None

    @rule(place=places)
    def discard_the_new_version(self, place):
        with self.step(place, "all") as (record, version, owner):
            if version.number > 1:
                tables = set(StoredTable.with_removed.filter(version=version).values_list("pk", flat=True))
                drafts.delete_draft(owner, version)
                record.states = [state for state in record.states if state[0] not in tables]
                record.links = [(None if at == version.number else at, one) for at, one in record.links]
                record.marks, record.earliest = set(), None

    @rule(place=places, with_reviewer=st.booleans())
    def share(self, place, with_reviewer):
        with self.step(place, "nothing") as (record, version, owner):
            if with_reviewer:
                browser = Client()
                browser.get(sharing.create_reviewer_link(owner, version, days=366)[1])
                record.links.append((version.number, browser))
            else:
                link = sharing.invite(owner, version, self.cem.email)[1]
                sharing.accept_invitation(self.cem, link.rstrip("/").rpartition("/")[2])
                record.authors.append(self.cem)

    @rule(place=places)
    def put_into_the_lab(self, place):
        """Its manager then takes the owner's steps."""
        with self.step(place, "nothing") as (record, version, owner):
            ownership.set_group(owner, version, self.lab.pk)
            self.tally["group"] += 1
            record.readers = [self.ann, self.ben, self.cem, self.eli]
            record.authors = [self.dee, *(one for one in record.authors if one != self.dee)]

    @rule(place=places, to=picks, work=works)
    def hand_over(self, place, to, work):
        with self.step(place, work) as (record, version, actor):
            old, new = version.submission.owner, pick([self.ann, self.ben, self.cem], to)
            ownership.hand_over(actor, version, new.email)
            self.tally["hand-over"] += 1
            managers = [self.dee] * bool(record.readers)
            record.authors = [
                *managers,
                new,
                *(one for one in record.authors if one not in (old, new, self.dee)),
            ]

    @rule(days=st.sampled_from([1, 3, 45, 420]), work=works)
    def wait(self, days, work):
        self.work("all")
        self.check()
        self.clock.shift(timedelta(days=days))
        for record in self.records:
            # A browser's session is shorter than a link's life.
            record.links.clear()
        holds.attend_to_hold_dates()
        clean_up()
        self.work(work)

    @invariant()
    def check(self):
        connection.check_constraints()
        for record in self.records:
            has_changed = record.at_rest is None
            for check in CHECKS:
                check(record)
            if has_changed and record.at_rest and record.version.is_editable:
                # A check that follows no change must change nothing.
                enqueue(CHECK, record.version)
                runner.run(record.version.jobs.get(task=CHECK.name).pk)
                only_its_own_users_change_it(record)

"""Reading and writing comment threads."""

from django.db.models import F, QuerySet
from django.utils import timezone

from submissions.core import text as texts
from submissions.core.access import Standing, authors, deciders, involved
from submissions.core.links import Page
from submissions.core.mail import notify, recall_mail
from submissions.core.models import Version
from submissions.core.people import User, staff
from submissions.core.refusals import Forbidden, Invalid, NotFound
from submissions.core.services.changes import insider, locked, record, record_edit
from submissions.files.tables import lines_at
from submissions.review.following import follow, row_digest
from submissions.review.models import Comment, Thread
from submissions.review.table_diff import HEADER_WITHIN, header_of
from validators.report import LONGEST_VALUE, NOWHERE, Place


def reads_notes(who: Standing) -> bool:
    """A curator who is an author of the submission, or in its group, is for its review an author."""
    return who.is_staff and (who.decides or not who.is_involved)


def visible_threads(user: User, version: Version) -> QuerySet[Thread]:
    """The threads that a user may see, also of earlier versions. The open ones come first."""
    threads = Thread.objects.filter(version__submission=version.submission_id)
    if not reads_notes(insider(user, version)):
        threads = threads.filter(staff_only=False)
    in_order = threads.order_by(F("resolved_at").desc(nulls_first=True), "id")
    return in_order.select_related("resolved_by", "version").prefetch_related("comments__author")


def thread_at(version: Version, at: Place, revision: int | None = None) -> Thread:
    """An unsaved thread at a place that exists, with the heading and the text of its cell.

    `revision` is that of the table in which the user chose the cell.
    """
    file, sheet = texts.storable(at.file or ""), texts.storable(at.sheet or "")
    thread = Thread(version=version, file=file)
    if at.row is None and at.column_number is None:
        if file and not version.files.filter(path=file).exists():
            raise Invalid(f"The submission has no file {file}.")
        return thread
    table = version.tables.filter(path=file, sheet=sheet).first()
    if table is None:
        raise Invalid("The submission has no table with this file and sheet.")
    seen = (
        table.edits if revision is None or not table.revisions.filter(number=revision).exists() else revision
    )
    rows = lines_at(table, seen)
    header = header_of(rows[:HEADER_WITHIN])
    row, column = at.row or 0, at.column_number or 0
    if not (0 < row <= len(rows) and 0 < column <= rows.width):
        raise Invalid(f"The table {table} has no cell in row {row} and column {column}.")
    cells = rows[row - 1]
    heading = cells[:1] if table.role == "idf" else header[column - 1 : column]
    thread.sheet, thread.row, thread.column_number = sheet, row, column
    thread.column = "".join(heading)[:LONGEST_VALUE]
    thread.value = "".join(cells[column - 1 : column])[:LONGEST_VALUE]
    thread.table_key, thread.row_digest = table.key, row_digest(cells)
    if seen != table.edits:
        follow([thread], table, seen)
    return thread


def start_thread(
    user: User,
    version: Version,
    text: str,
    at: Place = NOWHERE,
    *,
    staff_only: bool = False,
    revision: int | None = None,
) -> Thread:
    if not reads_notes(insider(user, version)) and staff_only:
        raise Forbidden("Only curators and admins write notes for staff.")
    with locked(version):
        thread = thread_at(version, at, revision)
        thread.staff_only = staff_only
        thread.save()
        _say(user, version, thread, text)
    return thread


def reply(user: User, version: Version, thread_id: int, text: str) -> Thread:
    """An answer opens a resolved thread again."""
    with locked(version):
        thread = _find(user, version, thread_id)
        thread.resolved_at = thread.resolved_by = None
        thread.save()
        _say(user, version, thread, text)
    return _find(user, version, thread_id)


def set_resolved(user: User, version: Version, thread_id: int, resolved: bool) -> Thread:
    with locked(version):
        thread = _find(user, version, thread_id)
        _require_voice(user, version)
        thread.resolved_at, thread.resolved_by = (timezone.now(), user) if resolved else (None, None)
        thread.save()
        if not thread.staff_only:
            verb = "resolved" if resolved else "reopened"
            record_edit(version, user, f"{verb}-thread", f"{verb} a comment", many=f"{verb} {{}} comments")
    return thread


def remove_comment(user: User, version: Version, thread_id: int, comment_id: int) -> None:
    """A thread goes with its last comment."""
    with locked(version):
        thread = _find(user, version, thread_id)
        comment = thread.comments.filter(pk=comment_id).first()
        if comment is None:
            raise NotFound("There is no such comment.")
        if comment.author_id != user.pk and not user.is_admin:
            raise Forbidden("Only its writer or an admin can remove a comment.")
        comment.delete()
        recall_mail(f"comment {comment_id}")
        if not thread.staff_only:
            record(version, user, "remove-comment", f"removed a comment by {comment.author.display_name}")
        if not Comment.objects.filter(thread=thread).exists():
            thread.delete()


def _find(user: User, version: Version, thread_id: int) -> Thread:
    thread = visible_threads(user, version).filter(pk=thread_id).first()
    if thread is None:
        raise NotFound("There is no such thread.")
    return thread


def _require_voice(user: User, version: Version) -> None:
    if not insider(user, version).can_comment:
        raise Forbidden(
            "The members of its group can read the comments. Only its authors and staff write them."
        )


def _say(user: User, version: Version, thread: Thread, text: str) -> None:
    _require_voice(user, version)
    comment = thread.comments.create(author=user, text=texts.paragraphs(text, "a comment", required=True))
    took_part = thread.comments.values("author")
    told = {*staff().filter(pk__in=took_part), *staff().filter(pk__in=[version.assignee_id])}
    if not told and version.submitted_at:
        told = set(deciders(version))
    if thread.staff_only:
        # The history is the authors' to read, so it does not even tell that a note exists.
        told -= set(involved(version))
    else:
        told |= set(authors(version))
        record_edit(version, user, "comment", f"commented on {thread}", many="wrote {} comments")
    news = f"{user.display_name} on {thread}:\n\n{comment.text}"
    heading = "Note" if thread.staff_only else "Comment"
    notify(told, version, heading, news, actor=user, page=Page.COMMENTS, about=f"comment {comment.pk}")

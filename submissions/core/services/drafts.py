"""Making, describing and deleting drafts."""

from collections.abc import Mapping, Sequence
from typing import Any
from uuid import UUID, uuid4

from django.db import transaction
from django.utils import timezone

from submissions.core import signals, text
from submissions.core.jobs.queue import CHECK, enqueue
from submissions.core.kinds import Author, SubmissionKind, kind_named
from submissions.core.models import Licence, State, Submission, Version, Waiver
from submissions.core.people import User
from submissions.core.refusals import Conflict, Forbidden, Invalid
from submissions.core.services.accessions import last_published_number
from submissions.core.services.changes import editing, insider, locked, record, record_edit, revise
from submissions.core.services.ownership import joined_group
from submissions.core.stale_edits import fingerprint, require_unchanged
from validators.chemistry.identifiers import tidy_orcid

MOST_AUTHORS = 1000


@transaction.atomic
def create_submission(
    user: User, *, kind: str, title: str = "", submission_id: UUID | None = None, group_id: int | None = None
) -> Version:
    chosen, group = kind_named(kind), None if group_id is None else joined_group(user, group_id)
    version = Version.objects.create(
        submission=Submission.objects.create(
            id=submission_id or uuid4(), kind=chosen.name, owner=user, group=group
        ),
        title=text.line(title, "the title") or _untitled(chosen),
        authors=[Author(name=user.display_name, affiliation=user.affiliation, orcid=user.orcid)],
        licence=chosen.default_licence,
    )
    record(version, user, "create", "started the submission" + f" in the group {group}" * bool(group))
    enqueue(CHECK, version)
    return version


@transaction.atomic
def start_from(user: User, source: Version) -> Version:
    """A new draft with the people and the methods of another, and none of its data."""
    who = insider(user, source)
    if not who.is_involved:
        raise Forbidden("Only its authors and its group can start from a submission.")
    draft = create_submission(
        user, kind=source.kind.name, group_id=source.submission.group_id if who.is_member else None
    )
    update_details(user, draft, authors=source.authors, licence=source.licence)
    source.kind.copy_methods(user, source, draft)
    # The source's title is left out, since whoever is invited to the draft can read its history.
    record(draft, user, "copy", "copied the people and the methods of another submission")
    return draft


def _untitled(kind: SubmissionKind) -> str:
    return f"Untitled {kind.label if kind.label[:2].isupper() else kind.label.lower()}"


def follow_files(user: User, version: Version, *, kind: str, top_folder: str) -> None:
    """Give a draft that was started from its files their kind, before anything else is done with it."""
    with editing(user, version):
        old, new = version.kind, kind_named(kind)
        if new is old and not top_folder:
            return
        if version.submission.events.exclude(action__in=["create", "upload"]).exists():
            raise Conflict("Work on this submission has begun, so it keeps its kind.")
        version.submission.kind = new.name
        version.submission.save(update_fields=["kind"])
        version.licence, version.top_folder = new.default_licence, top_folder
        version.title = _untitled(new) if version.title == _untitled(old) else version.title
        record(version, user, "detect", f"had its files read as: {new.label}")
        revise(version)


def update_details(
    user: User,
    version: Version,
    *,
    title: str | None = None,
    description: str | None = None,
    authors: Sequence[Mapping[str, Any]] | None = None,
    licence: str | None = None,
    based_on: int | None = None,
) -> None:
    """Change what is given. With `based_on`, refuse if the version has left that revision."""
    with editing(user, version):
        require_unchanged(based_on, version.revision, "The submission has", "Look at it again, then save.")
        before = (version.title, version.description, version.authors, version.licence)
        if title is not None:
            version.title = text.line(title, "the title", required=True)
        if description is not None:
            version.description = text.paragraphs(description, "the description")
        if authors is not None:
            version.authors = _clean_authors(authors)
        if licence is not None:
            if licence not in Licence.values:
                raise Invalid(f"The licence must be one of: {', '.join(Licence.values)}.")
            version.licence = licence
        if before != (version.title, version.description, version.authors, version.licence):
            record_edit(version, user, "describe", "changed the details")
            revise(version, check=version.licence != before[3] and version.kind.checks_licence(version))


def set_metadata(
    user: User, version: Version, metadata: Mapping[str, Any], *, replacing: Mapping[str, Any] | None = None
) -> None:
    """Replace what the kind asks for. With `replacing`, refuse unless that is what is stored now."""
    with editing(user, version):
        seen = None if replacing is None else fingerprint(dict(replacing))
        require_unchanged(
            seen, fingerprint(version.metadata), "The metadata have", "Load them again, then edit."
        )
        cleaned = text.storable(version.kind.clean_metadata(version, metadata))
        if cleaned != version.metadata:
            version.metadata = cleaned
            record_edit(version, user, "metadata", "changed the metadata")
            revise(version, check=False)
            signals.metadata_changed.send(Version, version=version)


def delete_draft(user: User, version: Version) -> None:
    """Delete a draft. Where it updates a published record, the earlier versions stay."""
    with locked(version):
        if not insider(user, version).is_owner:
            raise Forbidden("Only the owner can delete a submission.")
        if not version.is_editable:
            raise Conflict(f"This submission is {version.get_state_display().lower()}. Only a draft can go.")
        previous = version.submission.versions.exclude(pk=version.pk).order_by("-number").first()
        if previous is None:
            version.submission.delete()
            return
        record(version, user, "delete", f"discarded the draft of version {version.number}")
        # The next draft gets the same number, and its reviewers may be others.
        links = version.submission.reviewer_links.filter(version_number=version.number, revoked_at=None)
        links.update(revoked_at=timezone.now())
        version.delete()
        Version.objects.filter(pk=previous.pk).update(is_current=True)


def start_new_version(user: User, version: Version) -> Version:
    """A private draft that starts with the content of the newest public version."""
    with locked(version):
        if not insider(user, version).is_owner:
            raise Forbidden("Only the owner can start a new version.")
        public = version.submission.versions.filter(is_newest_public=True).first()
        if public is None:
            raise Conflict("Only a public record can have a new version.")
        if not version.is_current or version.state not in (State.PUBLIC, State.REJECTED):
            raise Conflict("A new version of this record is already under way.")
        Version.objects.filter(pk=version.pk).update(is_current=False)
        kept = ("title", "description", "authors", "licence", "metadata", "sheet_details", "top_folder")
        draft = Version.objects.create(
            submission=version.submission,
            number=max(version.number, last_published_number(version.submission)) + 1,
            # Revisions order the uploads, and a new upload must outrank those that are carried over.
            revision=version.revision + 1,
            **{name: getattr(public, name) for name in kept},
        )
        for waiver in public.waivers.filter(status=Waiver.Status.GRANTED):
            waiver.pk, waiver.version = None, draft
            waiver.save()
        signals.continued.send(Version, version=draft, previous=public)
        record(draft, user, "new-version", f"started version {draft.number}")
        enqueue(CHECK, draft)
        return draft


def _clean_authors(authors: Sequence[Mapping[str, Any]]) -> list[Author]:
    if not 0 < len(authors) <= MOST_AUTHORS:
        raise Invalid(f"Name at least one author, and at most {MOST_AUTHORS:,}.")
    cleaned = []
    for author in authors:
        name = text.line(author.get("name") or "", "each author's name", required=True)
        given = text.line(author.get("orcid") or "", "an ORCID")
        orcid = tidy_orcid(given) if given else ""
        if orcid is None:
            raise Invalid(f"The ORCID of {name} is not valid. One looks like 0000-0002-1825-0097.")
        affiliation = text.line(author.get("affiliation") or "", "an affiliation")
        cleaned.append(Author(name=name, affiliation=affiliation, orcid=orcid))
    return cleaned

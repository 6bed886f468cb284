"""Reserves and registers DOIs with DataCite.

A DOI's name follows from the accession, and the job sets DataCite's state from ours, so it can run any
number of times.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.conf import settings
from django.db.models import QuerySet

from submissions.catalog.records.datacite import datacite_of, version_doi
from submissions.core.access import public_versions
from submissions.core.jobs.queue import DERIVE_QUEUE, Task, enqueue
from submissions.core.jobs.runner import Postponed, Refused
from submissions.core.models import DoiState, Job, State, Submission, Version
from submissions.core.people import User, require_admin
from submissions.core.refusals import Conflict, NotFound
from submissions.core.services.changes import locked, note_public_change, record
from submissions.core.services.references import registers_dois

REGISTER = Task("register-doi", DERIVE_QUEUE, holds_report=False)
SECONDS_TO_ANSWER = 30


def give_doi(version: Version, actor: User | None = None) -> None:
    """The caller holds the lock."""
    submission = version.submission
    if registers_dois() and not submission.doi:
        submission.doi = f"{settings.METABOPORT_DATACITE_PREFIX}/{submission.accession}".lower()
        submission.doi_state = DoiState.QUEUED
        submission.save(update_fields=["doi", "doi_state"])
        record(version, actor, "doi", f"reserved the DOI {submission.doi}")
    queue_update(submission)


def queue_update(submission: Submission) -> None:
    """The job belongs to no version, since it has to outlive a draft."""
    if submission.has_own_doi:
        enqueue(REGISTER, subject=submission.doi)


def without_doi() -> QuerySet[Version]:
    """The records from before the site had DataCite's credentials."""
    listed = public_versions().filter(is_newest_public=True) | Version.objects.filter(
        state=State.ACCEPTED, number=1
    )
    return listed.filter(submission__doi="").order_by("pk")


def register_earlier(admin: User, accessions: list[str] | None = None) -> int:
    require_admin(admin)
    if not registers_dois():
        raise Conflict("This site has no DataCite credentials in its settings.")
    versions = list(
        without_doi() if accessions is None else without_doi().filter(submission__accession__in=accessions)
    )
    for version in versions:
        with suppress(NotFound), locked(version):
            give_doi(version, admin)
    return len(versions)


def register(job: Job) -> None:
    if not registers_dois():
        raise Postponed("The site has no DataCite credentials.")
    submission = Submission.objects.filter(doi=job.subject).exclude(doi_state=DoiState.EXTERNAL).first()
    with _datacite() as client:
        known = _known(client, job.subject)
        if submission is None:
            if known.get("state") == DoiState.DRAFT:
                client.delete_doi(job.subject)
            return
        if submission.doi_state == DoiState.QUEUED and not (
            known.get("url") or settings.METABOPORT_URL
        ).startswith(settings.METABOPORT_URL):
            raise Refused(f"{submission.doi} leads to another site. Give each its own accession prefix.")
        if not known:
            # The name alone: all else is private until the record is public.
            client.draft_doi(doi=submission.doi)
        Submission.objects.filter(pk=submission.pk, doi_state=DoiState.QUEUED).update(
            doi_state=DoiState.DRAFT
        )
        versions = list(submission.versions.filter(published_at__isnull=False).order_by("number"))
        for version in versions:
            _send(client, version_doi(version), datacite_of(version, registering=True), submission)
        if versions:
            _note(
                versions,
                _send(
                    client,
                    submission.doi,
                    datacite_of(versions[-1], whole=True, registering=True),
                    submission,
                ),
            )


def _known(client: Any, doi: str) -> dict[str, Any]:
    from datacite.errors import DataCiteNotFoundError

    try:
        return dict(client.get_metadata(doi))
    except DataCiteNotFoundError:
        return {}


def _send(client: Any, doi: str, metadata: dict[str, Any], submission: Submission) -> str:
    """Returns the state that it then has. A withdrawn record's still resolves, but leaves the search."""
    state = _known(client, doi).get("state")
    if state is None:
        client.draft_doi(doi=doi)
    wanted = DoiState.REGISTERED if submission.withdrawn_at else DoiState.FINDABLE
    event = ("hide" if state == DoiState.FINDABLE else "register") if submission.withdrawn_at else "publish"
    client.update_doi(doi, metadata | ({} if state == wanted else {"event": event}))
    return wanted


def _note(versions: list[Version], state: str) -> None:
    with locked(versions[0]):
        submission, new = versions[0].submission, [version for version in versions if not version.doi]
        for version in new:
            Version.objects.filter(pk=version.pk).update(doi=version_doi(version))
            record(version, None, "doi", f"registered the DOI {version_doi(version)}")
        if new or submission.doi_state != state:
            submission.doi_state = state
            submission.save(update_fields=["doi_state"])
            note_public_change(submission)


@contextmanager
def _datacite() -> Iterator[Any]:
    """An outage is sat out. A refusal is listed for the admins, and tried again too."""
    from datacite import DataCiteRESTClient
    from datacite.errors import DataCiteRequestError, DataCiteServerError, HttpError

    account = (
        settings.METABOPORT_DATACITE_USER,
        settings.METABOPORT_DATACITE_PASSWORD,
        settings.METABOPORT_DATACITE_PREFIX,
    )
    try:
        yield DataCiteRESTClient(*account, url=settings.METABOPORT_DATACITE_URL, timeout=SECONDS_TO_ANSWER)
    except (DataCiteRequestError, ValueError) as refusal:
        raise Refused(f"DataCite refuses it. Check its settings. {str(refusal)[:500]}") from None
    except (DataCiteServerError, HttpError) as failure:
        # The client takes 422 for a failure of the server. Only that answer names a field as its source.
        if '"source"' in str(failure):
            raise Refused(f"DataCite refuses the metadata. {str(failure)[:500]}") from None
        raise ConnectionError(f"DataCite is away. {str(failure)[:500]}") from None

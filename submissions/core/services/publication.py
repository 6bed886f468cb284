"""Making an accepted version public: prepare outside the transaction, and switch inside it."""

from copy import copy
from typing import NamedTuple

from django.conf import settings
from django.utils import timezone
from django.utils.module_loading import import_string

from submissions.core import signals
from submissions.core.access import authors
from submissions.core.kinds import Switch
from submissions.core.mail import notify
from submissions.core.models import State, Version
from submissions.core.people import User
from submissions.core.services.accessions import count_published
from submissions.core.services.changes import note_public_change, record


class Publication(NamedTuple):
    public: Version
    """The version as it was prepared. It is never saved."""
    switches: list[Switch]

    def is_valid_for(self, version: Version) -> bool:
        """Whether the version was not published, withdrawn or reopened while this was being prepared."""
        prepared_from = (State.ACCEPTED, self.public.decided_at, self.public.number)
        return (version.state, version.decided_at, version.number) == prepared_from


def prepare_publication(version: Version) -> Publication:
    public = copy(version)
    public.state, public.published_at, public.is_newest_public = State.PUBLIC, timezone.now(), True
    return Publication(public, import_string(settings.METABOPORT_PUBLISHING_STEPS)(public))


def switch_to_public(
    version: Version, publication: Publication, actor: User | None, comment: str = ""
) -> None:
    """The caller holds the version's lock."""
    version.submission.versions.update(is_newest_public=False)
    version.state, version.is_newest_public = State.PUBLIC, True
    version.published_at = publication.public.published_at
    version.save()
    count_published(version)
    note_public_change(version.submission)
    for switch in publication.switches:
        switch()
    version.refresh_from_db(fields=["file_count", "total_size"])
    signals.published.send(Version, version=version)
    record(version, actor, "release", f"made {version.versioned_accession} public", comment)
    notify(authors(version), version, "Now public", f"Cite it as {version.versioned_accession}.", actor=actor)

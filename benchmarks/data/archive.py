"""Fills a site's database with copies of the demo's records. It runs beside the site, with Django set up."""

import uuid
from collections.abc import Iterable, Iterator
from copy import copy
from datetime import timedelta
from random import Random
from typing import Any, TypeVar

from django.db import connection, transaction
from django.db.models import Model
from django.utils import timezone

from portal.accounts.models import User
from submissions.catalog.models import Facet, Listing, Mention, MentionKey
from submissions.catalog.search.compounds import key_of
from submissions.catalog.search.fulltext import indexable
from submissions.core.models import State, StoredReport, Submission, Version
from submissions.core.rows import insert_all
from submissions.files.models import File, PublicFile, StoredTable

Row = TypeVar("Row", bound=Model)

# Of every ten records.
STATES = (*[State.PUBLIC] * 8, State.SUBMITTED, State.DRAFT)
RECORDS_PER_OWNER = 10
COMPOUNDS, COMPOUNDS_PER_RECORD = 2000, 20
FILES_PER_FOLDER = 1000
TOPICS = ("drought", "fasting", "ageing", "infection", "exercise", "ripening", "hypoxia", "salinity")
TISSUES = ("leaf", "serum", "liver", "urine", "root", "muscle", "seed")


def fill(records: int, files: int) -> dict[str, Any]:
    """Add studies that hold this many files in all. The first holds a tenth of them."""
    model = Version.objects.get(state=State.PUBLIC, submission__kind="study")
    with transaction.atomic():
        versions = _add_versions(model, records)
        public = [version for version in versions if version.state == State.PUBLIC]
        _share_out(versions, files)
        insert_all(StoredReport, (_like(model.stored_report, version=version) for version in versions))
        tables = list(model.tables.all())
        insert_all(StoredTable, (_like(table, version=version) for version in versions for table in tables))
        _add_files(model.files.filter(folder="raw")[0], versions)
        _add_files(model.public_files.filter(folder="raw")[0], public)
        _list(model.listing, public)
    submitted = [version for version in versions if version.state == State.SUBMITTED]
    return {
        "files": File.objects.count(),
        "public_files": PublicFile.objects.count(),
        "accessions": [version.accession for version in public],
        "submitted": [version.submission_id for version in submitted],
        "largest": versions[0].submission_id,
    }


def _like(row: Row, **changes: Any) -> Row:
    new = copy(row)
    new.pk, new._state.adding = None, True
    for name, value in changes.items():
        setattr(new, name, value)
    return new


def _add_versions(model: Version, records: int) -> list[Version]:
    owners = User.objects.bulk_create(
        User(email=f"owner{number}@example.org", name=f"Example Owner {number}")
        for number in range(1 + records // RECORDS_PER_OWNER)
    )
    versions = []
    for number in range(records):
        state, when = STATES[number % len(STATES)], timezone.now() - timedelta(hours=5 * number)
        is_public = state == State.PUBLIC
        submission = _like(
            model.submission,
            id=uuid.uuid4(),
            owner=owners[number // RECORDS_PER_OWNER],
            accession=f"COPY{number + 1}" if is_public else None,
        )
        tissue, topic = TISSUES[number % len(TISSUES)], TOPICS[number // 10 % len(TOPICS)]
        version = _like(model, submission=submission, title=f"Metabolites of {tissue} in {topic} {number}")
        version.state, version.is_newest_public = state, is_public
        version.submitted_at, version.published_at = when, when if is_public else None
        versions.append(version)
    insert_all(Submission, (version.submission for version in versions))
    insert_all(Version, versions)
    return versions


def _share_out(versions: list[Version], files: int) -> None:
    largest, *others = versions
    for version in others:
        version.file_count = files * 9 // 10 // len(versions)
    largest.file_count = files - sum(version.file_count for version in others)
    Version.objects.filter(pk__gt=largest.pk).update(file_count=others[0].file_count)
    largest.save(update_fields=["file_count"])


def _add_files(model: File | PublicFile, versions: Iterable[Version]) -> None:
    """In SQL, which is many times faster than making a million objects."""
    table, own = model._meta.db_table, ("id", "version_id", "path", "folder")
    shared = ", ".join(f'"{f.column}"' for f in model._meta.concrete_fields if f.column not in own)

    def rows() -> Iterator[tuple[int, str, str]]:
        for version in versions:
            for number in range(version.file_count):
                folder = f"raw/batch_{number // FILES_PER_FOLDER + 1}"
                yield version.pk, f"{folder}/S{number + 1:06}.mzML", folder

    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {table} (version_id, path, folder, {shared}) "
            f"SELECT %s, %s, %s, {shared} FROM {table} WHERE id = {model.pk}",
            rows(),
        )


def _list(model: Listing, versions: list[Version]) -> None:
    random = Random(1)
    # As in real archives, a few compounds are in most records and most are in few.
    names = [f"Example compound {number + 1:04}" for number in range(COMPOUNDS)]
    weights = [1 / rank for rank in range(1, COMPOUNDS + 1)]
    listings, facets, mentions = [], [], []
    for version in versions:
        assert version.published_at
        values = {
            "kind": "study",
            "technique": random.choice(("LC-MS", "GC-MS", "CE-MS", "NMR")),
            "organism": f"Example organism {random.randrange(200)}",
            "instrument": f"Example instrument {random.randrange(40)}",
            "year": str(version.published_at.year),
        }
        found = sorted(set(random.choices(names, weights, k=COMPOUNDS_PER_RECORD)))
        title_words = indexable(f"{version.versioned_accession} {version.title}")
        other_words = indexable(" ".join([model.other_words, *values.values(), *found]))
        listings.append(listing := Listing(version=version, title_words=title_words, other_words=other_words))
        facets += (Facet(listing=listing, name=name, value=value) for name, value in values.items())
        mentions += (Mention(listing=listing, name=name) for name in found)
    insert_all(Listing, listings)
    insert_all(Facet, facets)
    insert_all(Mention, mentions)
    keys = {name: key_of(name) for name in names}
    insert_all(MentionKey, (MentionKey(mention=mention, key=keys[mention.name]) for mention in mentions))

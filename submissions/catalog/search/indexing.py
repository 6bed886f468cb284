"""Writes a public version into the catalogue's index."""

from collections.abc import Iterable

from submissions.catalog.models import Facet, Listing, Mention, MentionKey
from submissions.catalog.search.compounds import key_of
from submissions.catalog.search.fulltext import indexable
from submissions.catalog.search.votes import settle, store_changes
from submissions.core.jobs.queue import DERIVE_QUEUE, Task, enqueue
from submissions.core.kinds import Compound, Switch
from submissions.core.models import Job, State, Submission, Version
from submissions.core.rows import insert_all
from submissions.core.services.changes import locked
from submissions.core.text import storable
from submissions.files.deposits import deposit_of
from validators.chemistry.claims import is_feature_id
from validators.chemistry.identifiers import parse_identifier
from validators.chemistry.structures import tidy_inchikey
from validators.deposit import Deposit

LIST_AGAIN = Task("list", DERIVE_QUEUE, holds_report=False)
LONGEST_FACET_VALUE = 200


def prepare_listing(version: Version, deposit: Deposit) -> Switch:
    """The publishing step that lists a version. Earlier versions keep their listings, for their own pages."""
    described = version.kind.describe(version, deposit)
    named = (one._replace(name="") if is_feature_id(one.name) else one for one in described.compounds)
    compounds = [one for one in dict.fromkeys(named) if one.name or one.inchikey or one.identifiers]
    facets = {
        "kind": [version.submission.kind],
        "technique": described.techniques,
        "organism": described.organisms,
        "instrument": described.instruments,
        "year": [str(version.published_at.year)] if version.published_at else [],
    }
    texts = [
        version.description,
        *(f"{author['name']} {author['affiliation']} {author['orcid']}" for author in version.authors),
        *(value for values in facets.values() for value in values),
        described.text,
        *(f"{compound.name} {compound.formula}" for compound in compounds),
    ]
    listing = Listing(
        version=version,
        title_words=indexable(f"{version.versioned_accession} {version.title}"),
        other_words=indexable(" ".join(texts)),
    )
    facet_rows = [
        Facet(listing=listing, name=name, value=value) for name in facets for value in _tidy(facets[name])
    ]
    mentions = [_mention(listing, compound) for compound in compounds]
    is_current = version.is_newest_public
    keys = [MentionKey(mention=one, key=key, is_current=is_current) for one in mentions for key in _keys(one)]
    changes = settle(version, keys) if is_current else {}

    def switch() -> None:
        _store(listing, facet_rows, mentions, keys)
        store_changes(changes)

    return switch


def _store(listing: Listing, facets: list[Facet], mentions: list[Mention], keys: list[MentionKey]) -> None:
    listing.save(force_insert=True)
    insert_all(Facet, facets)
    insert_all(Mention, mentions)
    insert_all(MentionKey, keys)
    earlier = Version.objects.filter(submission=listing.version.submission_id, is_newest_public=False)
    MentionKey.objects.filter(mention__listing__version__in=earlier, is_current=True).update(is_current=False)


def list_again(job: Job) -> None:
    """List a public version afresh."""
    version = job.version
    assert version is not None
    switch, was_newest = prepare_listing(version, deposit_of(version)), version.is_newest_public
    with locked(version):
        if version.is_newest_public != was_newest:
            enqueue(LIST_AGAIN, version)
        elif version.state == State.PUBLIC:
            Listing.objects.filter(version=version).delete()
            switch()
            set_group_facet(version.submission)


def set_group_facet(submission: Submission) -> None:
    """The group is the record's, and can change after publication."""
    listings = Listing.objects.filter(version__submission=submission).only("pk")
    Facet.objects.filter(name="group", listing__in=listings.values("pk")).delete()
    if submission.group:
        insert_all(Facet, (Facet(listing=one, name="group", value=submission.group.name) for one in listings))


def unlist_record(version: Version) -> None:
    Listing.objects.filter(version__submission=version.submission_id).delete()
    store_changes(settle(version, ()))


def _tidy(values: Iterable[str]) -> list[str]:
    return sorted({" ".join(storable(value).split())[:LONGEST_FACET_VALUE] for value in values} - {""})


def _mention(listing: Listing, compound: Compound) -> Mention:
    identifiers = filter(None, map(parse_identifier, compound.identifiers))
    return Mention(
        listing=listing,
        name=storable(compound.name),
        inchikey=tidy_inchikey(compound.inchikey) or "",
        formula=storable(compound.formula),
        smiles=storable(compound.smiles),
        identifiers=list(dict.fromkeys(map(str, identifiers))),
        spectrum_url=compound.spectrum_url,
        note=storable(compound.note),
    )


def _keys(mention: Mention) -> set[str]:
    return {key_of(term) for term in (mention.name, mention.inchikey, *mention.identifiers) if term.strip()}

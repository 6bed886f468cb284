"""Writes a public version into the catalogue's index."""

from collections.abc import Iterable

from submissions.catalog.models import Facet, Listing, Mention, MentionKey
from submissions.catalog.search.compounds import key_of
from submissions.catalog.search.fulltext import indexable
from submissions.core.kinds import Compound, Switch
from submissions.core.models import Job, State, Version
from submissions.core.rows import batches, insert_all
from submissions.core.services.changes import locked
from submissions.core.text import storable
from submissions.files.deposits import deposit_of
from validators.chemistry.identifiers import parse_identifier
from validators.chemistry.structures import tidy_inchikey
from validators.deposit import Deposit

LONGEST_FACET_VALUE = 200


def prepare_listing(version: Version, deposit: Deposit) -> Switch:
    """The publishing step that lists a version. Earlier versions keep their listings, for their own pages."""
    described = version.kind.describe(version, deposit)
    compounds = list(dict.fromkeys(described.compounds))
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
    return lambda: _store(listing, facet_rows, mentions)


def _store(listing: Listing, facets: list[Facet], mentions: list[Mention]) -> None:
    versions = Version.objects.filter(submission=listing.version.submission_id)
    earlier = versions.filter(is_newest_public=False)
    is_current = not earlier.filter(pk=listing.pk).exists()
    MentionKey.objects.filter(mention__listing__version__in=earlier, is_current=True).update(is_current=False)
    listing.save(force_insert=True)
    insert_all(Facet, facets)
    for batch in batches(mentions):
        saved = Mention.objects.bulk_create(batch)
        insert_all(
            MentionKey,
            (MentionKey(mention=one, key=key, is_current=is_current) for one in saved for key in _keys(one)),
        )


def list_again(job: Job) -> None:
    """List a public version that has lost its listing."""
    version = job.version
    assert version is not None
    switch = prepare_listing(version, deposit_of(version))
    with locked(version):
        if version.state == State.PUBLIC and not Listing.objects.filter(version=version).exists():
            switch()


def unlist_record(version: Version) -> None:
    Listing.objects.filter(version__submission=version.submission_id).delete()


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

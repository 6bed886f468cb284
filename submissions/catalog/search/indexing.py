"""Writes a public version into the catalogue's index."""

from collections.abc import Iterable

from submissions.catalog.models import Facet, Listing, Mention, MentionKey
from submissions.catalog.search.compounds import key_of
from submissions.catalog.search.fulltext import indexable
from submissions.core.kinds import Compound
from submissions.core.models import Job, State, Version
from submissions.core.rows import batches, insert_all
from submissions.core.services.changes import locked
from submissions.core.text import storable
from submissions.files.deposits import deposit_of
from validators.chemistry.identifiers import parse_identifier
from validators.chemistry.structures import tidy_inchikey

LONGEST_FACET_VALUE = 200


def list_version(version: Version) -> None:
    """The record's earlier versions keep their listings, for their own pages."""
    earlier = Listing.objects.filter(
        version__submission=version.submission_id, version__is_newest_public=False
    )
    MentionKey.objects.filter(mention__listing__in=earlier, is_current=True).update(is_current=False)
    described = version.kind.describe(version, deposit_of(version))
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
    listing = Listing.objects.create(
        version=version,
        title_words=indexable(f"{version.versioned_accession} {version.title}"),
        other_words=indexable(" ".join(texts)),
    )
    rows = (
        Facet(listing=listing, name=name, value=value) for name in facets for value in _tidy(facets[name])
    )
    insert_all(Facet, rows)
    for batch in batches(compounds):
        mentions = Mention.objects.bulk_create([_mention(listing, compound) for compound in batch])
        insert_all(
            MentionKey,
            (
                MentionKey(mention=one, key=key, is_current=version.is_newest_public)
                for one in mentions
                for key in _keys(one)
            ),
        )


def list_again(job: Job) -> None:
    """For a public version that has lost its listing."""
    version = job.version
    assert version is not None
    with locked(version):
        if version.state == State.PUBLIC and not Listing.objects.filter(version=version).exists():
            list_version(version)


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

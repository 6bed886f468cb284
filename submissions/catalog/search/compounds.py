"""One compound across studies, matrices and libraries."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

from django.db import connection
from django.db.models import Count, Min, Q, QuerySet

from submissions.catalog.models import Mention, MentionKey
from submissions.core.models import State, Version
from submissions.core.refusals import NotFound
from submissions.core.text import storable
from validators.chemistry.identifiers import Identifier, parse_identifier
from validators.chemistry.structures import skeleton

ID = "id:"
NAME = "name:"
SKELETON = "skeleton:"
LONGEST_NAME = 200
# More than this many identifiers for one compound would be mistakes in the records.
MOST_LINKS = 200
MOST_SUGGESTIONS = 8
_FIRST_BLOCK = re.compile("[A-Z]{14}")
_DERIVATIVE_SUFFIX = re.compile(r"(?<=.)( ?\(\d? ?(tms|meox|tbdms)\))+$")
_STEREO_PREFIX = re.compile(r"^((dl|[dl]|\((\d*[rs],?)+\)|\([-+±]\))-)+(?=.)")


def key_of(term: str) -> str:
    """The key of a name, an InChIKey or a database id.

    Libraries often give no stereochemistry, so an InChIKey is matched by its first block,
    and "L-Proline (2TMS)" as proline.
    """
    term = " ".join(storable(term).split())
    identifier = parse_identifier(term)
    if identifier and identifier.database == "inchikey":
        return SKELETON + skeleton(identifier.accession)
    if identifier:
        return f"{ID}{identifier}"
    return NAME + _DERIVATIVE_SUFFIX.sub("", _STEREO_PREFIX.sub("", term.casefold()[:LONGEST_NAME]))


def _keys_for(term: str) -> list[str]:
    # Fourteen capitals may be a first block, or a name such as GLYCERALDEHYDE.
    return [key_of(term), *([SKELETON + term.strip()] if _FIRST_BLOCK.fullmatch(term.strip()) else [])]


def _public() -> QuerySet[Mention]:
    """Withdrawing unlists a record. This makes doubly sure, at far less cost than a join."""
    return Mention.objects.exclude(listing__in=Version.objects.filter(state=State.WITHDRAWN).values("pk"))


def _with_keys(keys: set[str], is_current: bool = True) -> Q:
    found = MentionKey.objects.filter(key__in=keys, is_current=is_current, is_disputed=False)
    return Q(pk__in=found.values("mention"))


def mentions_of(term: str) -> QuerySet[Mention]:
    """The mentions that have this key, and those that share a structure or a database id with them.

    A shared name links two mentions only where one has no structure, since names are often ambiguous.
    """
    asked = set(_keys_for(term))
    linked = _keys_beside(asked)
    if not any(key.startswith(SKELETON) for key in linked) and not linked <= asked:
        asked |= linked
        linked = _keys_beside(asked)
    names = {key for key in linked - asked if key.startswith(NAME)}
    return _public().filter(_with_keys(asked | (linked - names)) | (_with_keys(names) & Q(inchikey="")))


def earlier_mentions_of(term: str) -> QuerySet[Mention]:
    """The mentions in versions that a newer one has replaced, whose pages still link to the compound."""
    return _public().filter(_with_keys(set(_keys_for(term)), is_current=False))


def _keys_beside(keys: set[str]) -> set[str]:
    """All keys of the mentions that have one of these."""
    found = MentionKey.objects.filter(mention__in=_public().filter(_with_keys(keys)), is_disputed=False)
    return set(found.values_list("key", flat=True).distinct()[:MOST_LINKS])


def listed(mentions: QuerySet[Mention]) -> QuerySet[Mention]:
    """The mentions with their records, the newest first."""
    with_records = mentions.select_related("listing__version__submission").defer("listing__other_words")
    return with_records.order_by("-listing__version__published_at", "pk")


@dataclass(frozen=True)
class Profile:
    """What the public records agree on, by majority."""

    name: str
    other_names: list[str]
    inchikey: str
    formula: str
    smiles: str
    identifiers: list[Identifier]
    reports: QuerySet[Mention]
    spectra: QuerySet[Mention]


def profile_of(term: str) -> Profile:
    mentions = mentions_of(term)
    sample = list(mentions.order_by("pk")[:MOST_LINKS])
    if not sample:
        mentions = earlier_mentions_of(term)
        sample = list(mentions.order_by("pk")[:MOST_LINKS])
    if not sample:
        raise NotFound("No public record reports this compound.")
    asked = parse_identifier(term)
    is_key = asked is not None and asked.database == "inchikey"
    named = [one for one in sample if key_of(one.name) == key_of(term)]
    usual = _commonest(named or sample, lambda one: one.name and key_of(one.name))
    namesakes = [one for one in sample if key_of(one.name) == usual]
    name = _commonest(namesakes, attrgetter("name")) or term
    inchikey = _commonest(namesakes, attrgetter("inchikey")) or _commonest(sample, attrgetter("inchikey"))
    inchikey = asked.accession if asked and is_key else inchikey
    alike = [one for one in sample if one.inchikey == inchikey] or sample
    others = {
        one.name.casefold(): one.name for one in sample if one.name.casefold() not in ("", name.casefold())
    }
    keys = MentionKey.objects.filter(mention__in=[one.pk for one in sample], is_disputed=False)
    undisputed = set(keys.values_list("key", flat=True))
    listed_ids = {text for one in sample for text in one.identifiers}
    identifiers = {parse_identifier(text) for text in listed_ids if key_of(text) in undisputed}
    return Profile(
        name=name,
        other_names=sorted(others.values()),
        inchikey=inchikey,
        formula=_commonest(alike, attrgetter("formula")),
        smiles=_commonest(alike, attrgetter("smiles")),
        identifiers=sorted(one for one in identifiers if one and one.database != "inchikey"),
        reports=listed(mentions).filter(spectrum_url=""),
        spectra=listed(mentions).exclude(spectrum_url=""),
    )


def compounds_like(text: str) -> list[str]:
    """The names that a search box may mean, most mentioned first: by their start, or by an identifier."""
    if not text.strip():
        return []
    identifiers = [key for key in _keys_for(text) if not key.startswith(NAME)]
    identified = MentionKey.objects.filter(key__in=identifiers, is_disputed=False).values("mention")
    keys = MentionKey.objects.filter(
        _named_like(key_of(text)) | Q(mention__in=identified, key__startswith=NAME), is_current=True
    )
    # Counted in the index of keys alone, since a short start fits a large share of all mentions.
    counted = keys.values("key").annotate(mentions=Count("*"), first=Min("pk")).order_by("-mentions", "key")
    firsts = [row["first"] for row in counted[:MOST_SUGGESTIONS]]
    names = dict(_public().filter(keys__in=firsts).values_list("keys", "name"))
    return [names[first] for first in firsts if first in names]


def _named_like(key: str) -> Q:
    if not key.startswith(NAME):
        return Q()
    if len(key) - len(NAME) < 3:
        return Q(key=key)
    # SQLite uses no index for `startswith`; PostgreSQL's ranges follow the rules of a language.
    is_sqlite = connection.vendor == "sqlite"
    return Q(key__gte=key, key__lt=f"{key}\U0010ffff") if is_sqlite else Q(key__startswith=key)


def _commonest(mentions: list[Mention], value_of: Callable[[Mention], str]) -> str:
    """Each record counts once, however many rows it has, and the earlier wins a tie."""
    votes = dict.fromkeys((value_of(one), one.listing_id) for one in mentions)
    counts = Counter(value for value, _ in votes if value)
    return counts.most_common(1)[0][0] if counts else ""

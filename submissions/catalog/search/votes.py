"""Settles what a database id stands for: each public record has one vote, and the earlier wins a tie."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from django.utils import timezone

from submissions.catalog.models import MentionKey
from submissions.catalog.search.compounds import ID, key_of
from submissions.core.jobs.runner import database_outage_as_os_error
from submissions.core.models import Version
from submissions.core.rows import batches
from validators.chemistry.claims import Claim


class Vote(NamedTuple):
    published_at: datetime
    listing: int
    key: MentionKey
    claim: Claim


def public_compounds(version: Version, identifiers: Collection[str]) -> dict[str, list[Claim]]:
    """For the rules: what the other records agree on."""
    keys = {key_of(text): text for text in identifiers}
    with database_outage_as_os_error():
        votes = _votes_on(keys, version)
    return {keys[key]: _commonest_first(_majority(found)) for key, found in votes.items()}


def settle(version: Version, own: Iterable[MentionKey]) -> dict[bool, list[int]]:
    """Mark those of a version's unsaved keys that are disputed.

    Returns the stored keys whose state changes by it, under their new `is_disputed`.
    """
    ids = [key for key in own if key.key.startswith(ID)]
    # With a record's earlier votes gone, a stored key may no longer be disputed.
    disputed = MentionKey.objects.filter(is_disputed=True, is_current=True).values_list("key", flat=True)
    votes = _votes_on({*(key.key for key in ids), *disputed}, version)
    for key in ids:
        claim = Claim(key.mention.name, key.mention.inchikey, key.mention.formula)
        votes[key.key].append(Vote(version.published_at or timezone.now(), version.pk, key, claim))
    changes: dict[bool, list[int]] = {True: [], False: []}
    for found in votes.values():
        agreeing = {vote.claim for vote in _majority(found)}
        for vote in found:
            if vote.key.is_disputed == (vote.claim in agreeing):
                vote.key.is_disputed = not vote.key.is_disputed
                changes[vote.key.is_disputed] += [vote.key.pk] if vote.key.pk else []
    return changes


def store_changes(changes: dict[bool, list[int]]) -> None:
    for is_disputed, keys in changes.items():
        for batch in batches(keys):
            MentionKey.objects.filter(pk__in=batch).update(is_disputed=is_disputed)


def _votes_on(keys: Iterable[str], without: Version) -> dict[str, list[Vote]]:
    votes = defaultdict(list)
    for key, vote in _stored_votes([key for key in keys if key.startswith(ID)], without):
        votes[key].append(vote)
    return votes


def _stored_votes(keys: list[str], without: Version) -> Iterator[tuple[str, Vote]]:
    others = MentionKey.objects.filter(is_current=True).exclude(
        mention__listing__version__submission=without.submission_id
    )
    about = ("listing__version__published_at", "listing", "name", "inchikey", "formula")
    for batch in batches(keys):
        rows = others.filter(key__in=batch).values_list(
            "pk", "key", "is_disputed", *(f"mention__{n}" for n in about)
        )
        for pk, key, is_disputed, published_at, listing, *claim in rows:
            yield key, Vote(published_at, listing, MentionKey(pk=pk, is_disputed=is_disputed), Claim(*claim))


def _majority(votes: list[Vote]) -> list[Vote]:
    """The votes that agree with the best supported formula or structure."""
    votes = sorted(votes, key=lambda vote: vote.published_at)
    records: dict[Claim, set[int]] = defaultdict(set)
    for vote in votes:
        records[vote.claim].add(vote.listing)

    def support(claim: Claim) -> int:
        # A record that gives neither can agree only by its name.
        agreeing = (
            listings
            for other, listings in records.items()
            if (not claim.contradicts(other) if other.inchikey or other.formula else _same_name(claim, other))
        )
        return len(set().union(*agreeing))

    telling = [claim for claim in records if claim.inchikey or claim.formula]
    if not telling:
        return votes
    best = max(telling, key=support)
    # A formula agrees with each of its isomers, so the structure is voted on after it.
    best = max((c for c in telling if c.inchikey and not c.contradicts(best)), key=support, default=best)
    return [vote for vote in votes if not vote.claim.contradicts(best)]


def _same_name(one: Claim, other: Claim) -> bool:
    return key_of(one.name) == key_of(other.name)


def _commonest_first(votes: list[Vote]) -> list[Claim]:
    counts = Counter(claim for claim, _ in dict.fromkeys((vote.claim, vote.listing) for vote in votes))
    return [claim for claim, _ in counts.most_common()]

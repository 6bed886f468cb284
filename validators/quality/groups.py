"""Judges the groups of each factor: who is in the wrong one, and whether they were measured apart."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations

import numpy as np

from validators.quality import rules
from validators.quality.numbers import Array, ranks
from validators.quality.profiles import Profiles
from validators.report import Findings

SMALLEST_GROUP = 4
MOST_GROUPS = 20
FEWEST_FEATURES = 10
LEAST_SEPARATION = 6
PAST = 0.75
MOST_EXPLAINED = 0.6


def check_groups(profiles: Profiles, left_out: Collection[int], findings: Findings) -> list[str]:
    """Returns what could be checked."""
    table, checked, reported = profiles.table, set(), set(left_out)
    for factor in dict.fromkeys(name for at in profiles.samples for name in table.assays[at].factors):
        groups = defaultdict(list)
        for at in profiles.samples:
            if value := table.assays[at].factors.get(factor):
                groups[value].append(at)
        if not 1 < len(groups) <= MOST_GROUPS:
            continue
        if _check_confounding(profiles, factor, groups, findings):
            checked.add("confounding")
        sound = {name: [at for at in members if at not in left_out] for name, members in groups.items()}
        large = {name: members for name, members in sound.items() if len(members) >= SMALLEST_GROUP}
        if len(large) > 1 and len(profiles.scores) >= FEWEST_FEATURES:
            checked.add("groups")
            for _, at, message in sorted(_strays(profiles.products, large)):
                if at not in reported:
                    reported.add(at)
                    assay = table.assays[at]
                    text = f"{assay.name} has the {factor} {assay.factors[factor]}, but {message}"
                    findings.add(rules.ASSAY_UNLIKE_GROUP, text, assay.place, value=factor)
    return sorted(checked)


def _strays(products: Array, groups: dict[str, list[int]]) -> Iterator[tuple[float, int, str]]:
    """Each with its distance from the group that it resembles."""
    for names in combinations(groups, 2):
        members = np.array([*groups[names[0]], *groups[names[1]]])
        sides = np.arange(len(members)) >= len(groups[names[0]])
        among = products[np.ix_(members, members)]
        is_kept = (_places(among, sides, np.ones(len(members), bool))[0] > 0.5) == sides
        kept = [is_kept & ~sides, is_kept & sides]
        # Strays are few. Where many are on the wrong side, the groups overlap.
        if is_kept.all() or any(
            one.sum() < max(3, 0.75 * (sides == side).sum()) for side, one in enumerate(kept)
        ):
            continue
        places, distances = _places(among, sides, is_kept)
        middles = [places[one].mean() for one in kept]
        spread = max(*(places[one].std(ddof=1) for one in kept), 1e-6)
        # The spread of few samples is a poor estimate, so they must be further apart.
        separation, least = (middles[1] - middles[0]) / spread, LEAST_SEPARATION * (1 + 4 / is_kept.sum())
        for at in np.flatnonzero(~is_kept).tolist() if separation >= least else ():
            own, other = int(sides[at]), int(not sides[at])
            way = (places[at] - middles[own]) / (middles[other] - middles[own])
            if way >= PAST and distances[other][at] <= 1.5 * distances[other][kept[other]].max():
                message = (
                    f"lies {min(way, 1):.0%} of the way to the group {names[other]}. The two groups are "
                    f"{min(separation, 999):.0f} standard deviations apart. "
                    f"The thresholds are {PAST:.0%} and {least:.0f}."
                )
                yield float(distances[other][at]), int(members[at]), message


def _places(products: Array, sides: Array, is_kept: Array) -> tuple[Array, list[Array]]:
    """Where each sample lies between the groups' centres, from 0 to 1, and its distance from each.

    A sample is left out of its own group's centre. With many features, it would else always seem to belong.
    """
    weights = [np.where(np.eye(len(sides), dtype=bool), 0, is_kept & (sides == side)) for side in (0, 1)]
    first, second = (one / one.sum(axis=1, keepdims=True) for one in weights)

    def squared(difference: Array) -> Array:
        return np.asarray(np.maximum(((difference @ products) * difference).sum(axis=1), 1e-12))

    near, far = (squared(np.eye(len(sides)) - centre) for centre in (first, second))
    return 0.5 + (near - far) / (2 * squared(second - first)), [np.sqrt(near), np.sqrt(far)]


def _check_confounding(
    profiles: Profiles, factor: str, groups: dict[str, list[int]], findings: Findings
) -> bool:
    assays, place = profiles.table.assays, profiles.table.place
    pairs = [(name, assays[at]) for name, members in groups.items() for at in members]
    batches = [(name, assay.batch) for name, assay in pairs if assay.batch]
    ordered = [(name, assay.order) for name, assay in pairs if assay.order is not None]
    has_batches = 1 < len({batch for _, batch in batches}) <= len(batches) / 3
    has_order = len({order for _, order in ordered}) >= 3 * len(groups)
    is_named_batch = "batch" in factor.lower()
    if has_batches and not is_named_batch and (share := _told_by_batch(batches)) >= MOST_EXPLAINED:
        message = f"The batch explains {share:.0%} of the samples' {factor}."
    elif has_order and not is_named_batch and (share := _order_explained(ordered)) >= MOST_EXPLAINED:
        message = f"The samples' {factor} explains {share:.0%} of their injection order."
    else:
        return has_batches or has_order
    findings.add(rules.CONFOUNDED, f"{message} The threshold is {MOST_EXPLAINED:.0%}.", place, value=factor)
    return True


def _beyond_chance(share: float, count: int, groups: int) -> float:
    return 1 - (1 - share) * (count - 1) / max(count - groups, 1)


def _order_explained(ordered: list[tuple[str, float]]) -> float:
    """The share of the variance of the ranks that lies between the groups."""
    names, places = np.array([name for name, _ in ordered]), ranks(np.array([order for _, order in ordered]))
    within = sum(places[names == name].var() * (names == name).sum() for name in set(names))
    return _beyond_chance(1 - within / (places.var() * len(places)), len(places), len(set(names)))


def _told_by_batch(pairs: list[tuple[str, str]]) -> float:
    """Goodman and Kruskal's tau: how many wrong guesses of the group the batch saves."""
    sizes, count = Counter(batch for _, batch in pairs), len(pairs)
    blind = count - sum(size**2 for size in Counter(name for name, _ in pairs).values()) / count
    knowing = count - sum(size**2 / sizes[batch] for (_, batch), size in Counter(pairs).items())
    return _beyond_chance(1 - knowing / blind, count, len(sizes)) if blind else 0

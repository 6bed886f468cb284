"""Finds assays that are empty, copied or far from all others."""

from collections import defaultdict

import numpy as np

from validators.quality import rules
from validators.quality.numbers import deviation, median
from validators.quality.profiles import Profiles
from validators.report import Findings
from validators.study.problem import listing
from validators.study.run_roles import BLANK

MOST_MISSING = 0.3
FEWEST_FEATURES = 10
FEWEST_PEERS = 8
FARTHEST = 3
WEAKEST = 10
# A copy that was rounded or multiplied. No instrument repeats itself to a thousandth.
_COPY_TOLERANCE = 0.001
_MOST_COPIES_TRIED = 5
_COPY_DISTANCE = 0.3
_NEIGHBOURS = 3


def check_assays(profiles: Profiles, findings: Findings) -> set[int]:
    """Returns those that were reported, which would only mislead later checks."""
    table, reported = profiles.table, set()
    for at in np.flatnonzero(profiles.counts == 0).tolist():
        if (assay := table.assays[at]).role != BLANK:
            message = (
                f"{assay.name} has a level for 0 of {len(table.features):,} features. The threshold is 1."
            )
            findings.add(rules.ASSAY_EMPTY, message, assay.place)
    if (share := profiles.missing_share) > MOST_MISSING:
        message = f"{share:.0%} of the levels are missing. The threshold is {MOST_MISSING:.0%}."
        findings.add(rules.MISSING_VALUES, message, table.place)
    for at, others in sorted(_copies(profiles).items()):
        names = listing((table.assays[other].name for other in others if other != at), 5)
        message = (
            f"All {profiles.counts[at]:,} levels of {table.assays[at].name} equal those of {names}, or are a "
            f"multiple of them. The threshold is a difference of {_COPY_TOLERANCE:.1%}."
        )
        findings.add(rules.ASSAY_DUPLICATE, message, table.assays[at].place)
        reported.add(at)
    for peers, called in ((profiles.samples, "sample"), (profiles.qcs, "pooled QC")):
        for at, message in _outliers(profiles, peers, called).items():
            findings.add(rules.ASSAY_OUTLIER, f"{table.assays[at].name} {message}", table.assays[at].place)
            reported.add(at)
    return reported


def _copies(profiles: Profiles) -> dict[int, list[int]]:
    alike, copies = defaultdict(list), dict[int, list[int]]()
    for at in profiles.measured:
        alike[hash(np.nan_to_num(profiles.table.levels[:, at]).tobytes())].append(at)
    for group in alike.values():
        if len(group) > 1 and _is_no_chance(profiles, group):
            copies |= dict.fromkeys(group, group)
    if len(profiles.scores) >= FEWEST_FEATURES:
        for at in set(profiles.alike) - copies.keys():
            closest = np.argsort(profiles.distances[at])[:_MOST_COPIES_TRIED]
            nearest = closest[profiles.distances[at, closest] < _COPY_DISTANCE].tolist()
            if others := [other for other in nearest if other != at and _is_multiple(profiles, at, other)]:
                copies[at] = others
    return copies


def _is_no_chance(profiles: Profiles, group: list[int]) -> bool:
    """Whole numbers, or a value that fills the gaps, can make two columns of a short table equal."""
    levels, own = profiles.table.levels, profiles.present[:, group[0]]
    rows = np.flatnonzero(own)[:200]
    if len(set(levels[rows, group[0]])) < 3:
        return False
    assays = len(profiles.measured)
    equal = (levels[rows] == levels[rows, group[0]][:, None]).sum(axis=1) - len(group)
    return bool(assays**2 * np.prod((equal + 0.01) / assays) < 0.01)


def _is_multiple(profiles: Profiles, first: int, second: int) -> bool:
    own = profiles.present[:, first]
    if profiles.counts[first] < FEWEST_FEATURES or (own != profiles.present[:, second]).any():
        return False
    levels = profiles.table.levels[:, [first, second]][own]
    with np.errstate(all="ignore"):
        ratios = levels[:, 0] / levels[:, 1]
        is_close = np.abs(ratios / median(ratios) - 1) <= _COPY_TOLERANCE
    return bool(is_close.mean() >= 0.95) and _is_varied(profiles, first)


def _is_varied(profiles: Profiles, at: int) -> bool:
    """Logarithms of close replicates may agree that well, and so do levels that mostly fill gaps."""
    return (
        profiles.has_ratios
        and len(np.unique(profiles.logs[profiles.present[:, at], at])) > profiles.counts[at] / 2
    )


def can_have_outliers(profiles: Profiles, peers: list[int]) -> bool:
    return len(peers) >= FEWEST_PEERS and len(profiles.scores) >= FEWEST_FEATURES


def _outliers(profiles: Profiles, peers: list[int], called: str) -> dict[int, str]:
    if not can_have_outliers(profiles, peers):
        return {}
    found = {}
    # A small group of its own is no outlier, so the distance is to the nearest few.
    nearest = np.sort(profiles.distances[np.ix_(peers, peers)], axis=1)[:, 1 : _NEIGHBOURS + 1].mean(axis=1)
    usual = median(nearest)
    signal = profiles.signal[peers] - median(profiles.signal[peers])
    strongest = max(np.log(WEAKEST), 5 * deviation(signal))
    for at, distance, strength in zip(peers, nearest, signal, strict=True):
        if not profiles.is_centred and abs(strength) >= strongest:
            way = f"{np.exp(min(abs(strength), 50)):,.0f} times {'weaker' if strength < 0 else 'stronger'}"
            found[at] = (
                f"is {way} than the median {called}. The threshold is {np.exp(min(strongest, 50)):,.0f}."
            )
        elif usual and distance >= max(FARTHEST * usual, usual + 6 * deviation(nearest), 1):
            found[at] = (
                f"is {distance / usual:.1f} times as far from its nearest neighbours as the median {called} "
                f"is. The threshold is {FARTHEST}."
            )
    return found

"""Compares a table's columns with the signals in the raw files, and speaks only where it is clear."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from validators.quality import rules
from validators.quality.extraction import NARROW, WIDE
from validators.quality.numbers import Array, median, medians, ranks, spearman, unit_columns
from validators.quality.profiles import Profiles
from validators.quality.reading import TIME_FACTORS, TRIED_IN_OTHER_UNITS, TableReading
from validators.report import Findings
from validators.study.run_roles import BLANK

FEWEST_FEATURES = 20
FEWEST_RUNS = 3
SUPPORTED = 0.35
LEAST_LEAD = 0.2
_MOST_FEATURES_COMPARED = 3000
# Adducts and isotopes repeat their compound, so a long table is less evidence than its length suggests.
_MOST_INDEPENDENT = 300
_CLEARLY_VARYING = 0.2
_LEAST_FOUND = 0.5
_IN_PROPORTION = 0.5


class Fit(NamedTuple):
    covered: float
    """The share of the features that lie within the runs' times and masses."""
    found: float
    """Of those within the runs that have a level in most, the share that has a signal in most."""
    features: int
    """Those that have a signal and a level in most runs."""
    correlations: Array
    """Columns by runs."""
    deciding: Array
    """The columns by which the table is judged. QCs differ too little to fit one run better than another."""
    overall: float
    """Whether the features that are strong in the table are strong in the runs."""
    variation: float
    """How much a feature's logarithm differs between the columns."""

    @property
    def own(self) -> float:
        return median(np.diag(self.correlations)[self.deciding])

    @property
    def bar(self) -> float:
        """What chance does not reach with this many features."""
        return max(SUPPORTED, float(np.tanh(2.5 / np.sqrt(max(self.features - 3, 1)))))

    @property
    def best(self) -> float:
        """As if every column had the right heading. The more runs to choose from, the more chance gives."""
        chance = np.sqrt(2 * np.log(len(self.correlations)) / max(self.features, 1))
        return max(self.own, median(self.correlations[self.deciding].max(axis=1)) - chance)


@dataclass
class Evidence:
    verdict: str = "not compared"
    """Or `supported`, `unsupported` or `unclear`."""
    runs: int = 0
    features: int = 0
    tolerance: int = WIDE
    """The one in which chromatograms are shown."""
    correlation: float = np.nan
    own: dict[int, float] = field(default_factory=dict)
    best_other: dict[int, tuple[int, float]] = field(default_factory=dict)
    swapped: int = 0
    time_factor: float | None = None


def compare(profiles: Profiles, reading: TableReading, findings: Findings) -> Evidence:
    table = profiles.table
    # A blank holds too little of the features to be told from another.
    columns = [at for at in profiles.measured if table.assays[at].role != BLANK]
    rows = np.flatnonzero((reading.rows >= 0) & (reading.rows < _MOST_FEATURES_COMPARED))
    tried = rows[reading.rows[rows] < TRIED_IN_OTHER_UNITS]
    count, others = len(reading.targets), min(len(reading.targets), TRIED_IN_OTHER_UNITS)
    places = np.concatenate([reading.rows[rows], *(reading.rows[tried] + count + n * others for n in (0, 1))])
    found = {at: signals[places] for at in columns if (signals := reading.signals(at)) is not None}
    found = {at: signals for at, signals in found.items() if np.isfinite(signals).any()} or found
    evidence = Evidence(
        runs=len(found), tolerance=_likelier_tolerance([one[: len(rows)] for one in found.values()])
    )
    if len(found) < FEWEST_RUNS or len(rows) < FEWEST_FEATURES:
        findings.add(rules.NOT_COMPARED, _why_not(reading, len(found), len(rows)), table.place)
        return evidence
    columns, parts = (
        list(found),
        np.split(np.stack(list(found.values()), 1), [len(rows), len(rows) + len(tried)]),
    )
    is_sample = np.isin(columns, profiles.samples)
    deciding = is_sample | (is_sample.sum() < FEWEST_RUNS)
    fit, *in_other_units = (
        _best_fit(profiles.logs[np.ix_(own, np.array(columns))], part, deciding)
        for own, part in zip((rows, tried, tried), parts, strict=True)
    )
    evidence.features, evidence.correlation = fit.features, fit.own
    if fit.best >= fit.bar:
        evidence.verdict = "supported"
        _check_columns(profiles, columns, fit, evidence, findings)
    elif not _check_unit(profiles, fit, in_other_units, evidence, findings):
        _check_support(profiles, fit, evidence, findings)
    return evidence


def _why_not(reading: TableReading, runs: int, features: int) -> str:
    if not reading.table.separation:
        return "Only mass spectrometry without imaging is compared with its raw files."
    if any(reading.runs) and features < FEWEST_FEATURES:
        return f"{features} features have an m/z and a retention time. It takes {FEWEST_FEATURES}."
    return f"{runs} of the assays have a raw file whose survey scans can be read. It takes {FEWEST_RUNS}."


def _likelier_tolerance(signals: list[Array]) -> int:
    """At high resolution, the narrow window holds most of what the wide one does."""
    with np.errstate(all="ignore"):
        shares = np.concatenate([one[:, NARROW] / one[:, WIDE] for one in signals] or [np.empty(0)])
    return NARROW if median(shares) > 0.7 else WIDE


def _best_fit(logs: Array, signals: Array, deciding: Array) -> Fit:
    narrow, wide = (_fit(logs, signals[:, :, tolerance], deciding) for tolerance in (NARROW, WIDE))
    return max(narrow, wide, key=lambda fit: (fit.best - fit.bar, fit.features))._replace(found=wide.found)


def _fit(logs: Array, signals: Array, deciding: Array) -> Fit:
    is_within = np.isfinite(signals).mean(axis=1) >= 0.5
    expected = is_within & (np.isfinite(logs).mean(axis=1) >= 0.4)
    usable = expected & ((signals > 0).mean(axis=1) >= 0.5)
    count, runs = int(usable.sum()), logs.shape[1]
    covered = float(is_within.mean()) if len(signals) else 0
    found = count / expected.sum() if expected.sum() >= FEWEST_FEATURES else 1
    if count < FEWEST_FEATURES:
        return Fit(covered, found, count, np.zeros((runs, runs)), deciding, 0, 0)
    logs, raw = logs[usable], np.log(np.where(signals > 0, signals, np.nan)[usable])
    overall = spearman(medians(logs, 1), medians(raw, 1))
    # A feature outside one run says nothing of it. One without signal is low.
    raw = np.where(signals[usable] == 0, np.fmin.reduce(raw, axis=1)[:, None] - 0.5, raw)
    levels, raw = _centred(logs), _centred(raw)
    ranked = [unit_columns(np.apply_along_axis(ranks, 0, np.nan_to_num(one))) for one in (levels, raw)]
    return Fit(
        covered,
        found,
        count,
        ranked[0].T @ ranked[1],
        deciding,
        overall,
        1.5 * median(np.abs(levels[:, deciding])),
    )


def _centred(logs: Array) -> Array:
    """Strong features are strong everywhere, and so are strong runs. Only what is left tells runs apart."""
    logs = logs - medians(logs, 1)[:, None]
    return np.asarray(logs - medians(logs))


def _check_columns(
    profiles: Profiles, columns: list[int], fit: Fit, evidence: Evidence, findings: Findings
) -> None:
    assays, correlations = profiles.table.assays, fit.correlations
    others = np.where(np.eye(len(columns), dtype=bool), -1, correlations)
    scores = np.arctanh(np.clip(correlations, -0.999, 0.999)) * np.sqrt(
        (min(fit.features, _MOST_INDEPENDENT) - 3) / 2
    )
    belongs = {}
    for column, run in enumerate(others.argmax(axis=1).tolist()):
        own, best = float(correlations[column, column]), float(others[column, run])
        evidence.own[columns[column]], evidence.best_other[columns[column]] = own, (columns[run], best)
        is_clear = (
            best >= max(fit.bar, own + LEAST_LEAD) and scores[column, run] - scores[column, column] >= 3
        )
        # Where a column's own run is weak, a replicate fits better. But that run has a better column.
        if is_clear and best >= correlations[:, run].max() - 0.02:
            belongs[column] = run
    evidence.swapped = len(belongs)
    for column, run in belongs.items():
        assay, other = assays[columns[column]], assays[columns[run]]
        message = (
            f"The levels of {assay.name} fit the raw file of {other.name} "
            f"(ρ {correlations[column, run]:.2f}), and not its own (ρ {correlations[column, column]:.2f}), "
            f"over {fit.features:,} features. The threshold is a lead of {LEAST_LEAD}."
        )
        fix = other.name if profiles.table.has_headings and _comes_round(belongs, column) else None
        findings.add(rules.ASSAY_SWAPPED, message, assay.place, value=other.name, fix=fix)


def _comes_round(belongs: dict[int, int], start: int) -> bool:
    """Only then does renaming leave every name once."""
    at, seen = start, set()
    while at in belongs and at not in seen:
        seen.add(at)
        at = belongs[at]
    return at == start


def _check_unit(
    profiles: Profiles, fit: Fit, others: list[Fit], evidence: Evidence, findings: Findings
) -> bool:
    for factor, other in zip(TIME_FACTORS, others, strict=True):
        is_in_proportion = other.overall >= max(_IN_PROPORTION, other.bar, fit.overall + 0.3)
        if profiles.table.times_at and other.covered >= 0.5 and (other.best >= other.bar or is_in_proportion):
            evidence.verdict, evidence.time_factor = "unsupported", factor
            reading = "seconds" if factor < 1 else "multiplied by 60"
            message = (
                f"The table fits the raw files if its times are {reading} "
                f"(ρ {max(other.best, other.overall * is_in_proportion):.2f}), and not as they stand "
                f"(ρ {fit.own:.2f}). The threshold is {other.bar:.2f}."
            )
            findings.add(rules.TIME_UNIT, message, profiles.table.times_at)
            return True
    return False


def _check_support(profiles: Profiles, fit: Fit, evidence: Evidence, findings: Findings) -> None:
    if against := _against(fit, has_ratios=not profiles.is_centred):
        evidence.verdict = "unsupported"
        findings.add(rules.TABLE_UNSUPPORTED, against, profiles.table.place)
        return
    if fit.covered < 0.5:
        message = f"Only {fit.covered:.0%} of the features lie within the runs' times and masses."
    elif fit.features < FEWEST_FEATURES:
        message = f"Only {fit.features} features have a signal and a level in most runs."
    else:
        message = f"{_own_fit(fit)} The runs are too alike, or the features too few, to tell them apart."
    if fit.overall >= _IN_PROPORTION:
        message += f" Features that are strong in the table are strong in the runs (ρ {fit.overall:.2f})."
    evidence.verdict = "unclear"
    findings.add(rules.NOT_COMPARED, message, profiles.table.place)


def _against(fit: Fit, *, has_ratios: bool) -> str:
    """The clear evidence against a table, if there is any. Runs that were cut short are none."""
    if fit.covered < 0.01:
        return (
            f"{fit.covered:.0%} of the features lie within the runs' times and masses. The threshold is 1%."
        )
    if fit.covered < 0.5:
        return ""
    if fit.found < _LEAST_FOUND:
        return (
            f"{fit.found:.0%} of the features have a signal in the runs. The threshold is {_LEAST_FOUND:.0%}."
        )
    # Runs that are all alike fit no column, and a table of concentrations is not in proportion to them.
    is_unrelated = fit.own < 0.15 or (fit.overall < _IN_PROPORTION and fit.bar == SUPPORTED)
    least = _CLEARLY_VARYING / (2 if fit.own < 0.15 and fit.overall < 0.3 else 1)
    if has_ratios and fit.variation >= least and is_unrelated:
        return f"{_own_fit(fit)} The threshold is {SUPPORTED}."
    return ""


def _own_fit(fit: Fit) -> str:
    return f"The median column fits its own run with ρ {fit.own:.2f}, over {fit.features:,} features."

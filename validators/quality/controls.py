"""What the pooled QCs and the blanks show: precision, drift, steps between batches, and background."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from validators.quality import rules
from validators.quality.numbers import Array, median, medians, ranks, spearman, unit_columns
from validators.quality.profiles import FEWEST_QCS, Profiles
from validators.report import Findings
from validators.study.run_roles import BLANK

HIGHEST_RSD = 30
FEWEST_FOR_DRIFT = 4
MOST_DRIFT = 0.3
STEADY = 0.7
DRIFTING_FEATURES = 0.5
HIGHEST_STEP = 0.3
STRONGEST_BLANK = 0.7
_MOST_QCS_PAIRED = 400


def check_controls(profiles: Profiles, findings: Findings) -> list[str]:
    """Returns what could be checked."""
    table, checked = profiles.table, []
    if len(profiles.qcs) < FEWEST_QCS:
        count = len(profiles.qcs)
        have = "No assay is a pooled QC" if not count else f"Only {count} of the assays are pooled QCs"
        findings.add(rules.NO_QCS, f"{have}, so neither QC RSD nor drift is known.", table.place)
    elif not profiles.is_centred:
        checked.append("QC RSD")
        if profiles.qc_rsd_median > HIGHEST_RSD:
            message = f"The median feature's RSD in the pooled QCs is {profiles.qc_rsd_median:.0f}%."
            findings.add(rules.QC_RSD, f"{message} The threshold is {HIGHEST_RSD}%.", table.place)
        batches = _qcs_by_batch(profiles)
        checked += ["drift"] * _check_drift(profiles, batches, findings)
        checked += ["steps between batches"] * _check_steps(profiles, batches, findings)
    return checked + ["blanks"] * _check_blanks(profiles, findings)


def _qcs_by_batch(profiles: Profiles) -> dict[str, list[int]]:
    assays, batches = profiles.table.assays, defaultdict(list)
    for at in sorted(profiles.qcs, key=lambda at: assays[at].order or 0):
        batches[assays[at].batch].append(at)
    return batches


def _check_drift(profiles: Profiles, batches: dict[str, list[int]], findings: Findings) -> bool:
    table, is_checked = profiles.table, False
    for batch, members in batches.items():
        qcs = [at for at in members if table.assays[at].order is not None]
        qcs = qcs[:: len(qcs) // _MOST_QCS_PAIRED + 1]
        order = np.array([table.assays[at].order for at in qcs], dtype=float)
        if len(set(order)) < FEWEST_FOR_DRIFT:
            continue
        is_checked, logs = True, profiles.logs[:, qcs]
        if said := _drift_of_all(logs, order) or _drift_of_each(logs, order):
            span = f"From injection {order[0]:g} to {order[-1]:g}" + f" of batch {batch}" * bool(batch)
            findings.add(rules.DRIFT, f"{span}, {said}", table.place, value=batch or None)
    if not is_checked:
        message = f"No batch has {FEWEST_FOR_DRIFT} pooled QCs with an injection order."
        findings.add(rules.NO_ORDER, message, table.place)
    return is_checked


def _drift_of_all(logs: Array, order: Array) -> str:
    """By the median slope between any two QCs, which one failed injection does not move."""
    # The mean of the middle half of the features. Their median would jump where half rise and half fall.
    changes = logs - medians(logs, 1)[:, None]
    signal = np.array([_middle_mean(column[~np.isnan(column)]) for column in changes.T])
    first, second = np.nonzero(order[:, None] < order)
    change = median((signal[second] - signal[first]) / (order[second] - order[first])) * np.ptp(order)
    steadiness = spearman(order, signal)
    if not (abs(change) >= -np.log(1 - MOST_DRIFT) and abs(steadiness) >= STEADY):
        return ""
    way = f"{'falls' if change < 0 else 'rises'} by {abs(np.expm1(change)):.0%}"
    threshold = f"a steady fall of {MOST_DRIFT:.0%}, or a rise as large"
    return f"the pooled QCs' signal {way} (Spearman's ρ {steadiness:.2f}). The threshold is {threshold}."


def _middle_mean(values: Array) -> float:
    quarter = len(values) // 4
    return float(np.sort(values)[quarter : len(values) - quarter].mean()) if len(values) else np.nan


def _drift_of_each(logs: Array, order: Array) -> str:
    """Some features may rise while others fall, and leave the median where it was."""
    whole, steps = logs[~np.isnan(logs).any(axis=1)].T, unit_columns(ranks(order))
    if whole.shape[1] < 20 or len(order) < 6:
        return ""
    changes = (steps @ whole) * np.ptp(steps)
    is_drifting = (np.abs(steps @ unit_columns(whole)) >= 0.8) & (np.abs(changes) >= -np.log(1 - MOST_DRIFT))
    if (share := is_drifting.mean()) < DRIFTING_FEATURES:
        return ""
    said = f"{share:.0%} of the features rise or fall steadily by {MOST_DRIFT:.0%} or more in the pooled QCs."
    return f"{said} The threshold is {DRIFTING_FEATURES:.0%} of them."


def _check_steps(profiles: Profiles, batches: dict[str, list[int]], findings: Findings) -> bool:
    usable = {batch: profiles.logs[:, qcs] for batch, qcs in batches.items() if batch and len(qcs) > 1}
    for (before, earlier), (batch, later) in pairwise(usable.items()):
        step = median(np.abs(medians(later, 1) - medians(earlier, 1)))
        noise = median(np.abs(np.hstack([np.diff(earlier), np.diff(later)])))
        if step >= max(np.log1p(HIGHEST_STEP), 1.5 * noise):
            message = (
                f"The pooled QCs of the batches {before} and {batch} differ by {np.expm1(step):.0%} in the "
                f"median feature. The threshold is {HIGHEST_STEP:.0%}."
            )
            findings.add(rules.BATCH_STEP, message, profiles.table.place, value=batch)
    return len(usable) > 1


def _check_blanks(profiles: Profiles, findings: Findings) -> bool:
    table = profiles.table
    blanks = table.having(BLANK)
    if not (blanks and profiles.has_ratios and profiles.samples):
        reason = "The levels seem to be logged or scaled." if profiles.samples else "No assay is a sample."
        findings.add(rules.NO_BLANKS, reason if blanks else "No assay is a blank.", table.place)
        return False
    for at, share in zip(blanks, blank_shares(profiles), strict=True):
        if share >= STRONGEST_BLANK:
            assay = table.assays[at]
            message = (
                f"{assay.name} holds {share:.0%} of the median sample's level, in the median feature. "
                f"The threshold is {STRONGEST_BLANK:.0%}."
            )
            findings.add(rules.BLANK_SIGNAL, message, assay.place)
    return True


def blank_shares(profiles: Profiles) -> Array:
    """Over the features that most samples have. What a blank lacks counts as none."""
    common = profiles.present[:, profiles.samples].mean(axis=1) >= 0.5
    logs = profiles.logs[common]
    ratios = logs[:, profiles.table.having(BLANK)] - medians(logs[:, profiles.samples], 1)[:, None]
    return medians(np.nan_to_num(np.exp(np.minimum(ratios, 50))))

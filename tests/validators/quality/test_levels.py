"""What the levels alone show."""

import json
import statistics
from dataclasses import replace

import numpy as np
import pytest

from tests.support.files.batches import FACTOR, Batch, judge, plant, warnings_in
from validators.quality.numbers import medians, ranks
from validators.quality.profiles import Profiles


def finding(result, rule):
    (found,) = (one for one in result["findings"] if one["rule"] == rule)
    return found


def rules_in(table):
    return {one["rule"] for one in judge(table)["findings"]}


@pytest.mark.parametrize("seed", range(40))
def test_a_batch_without_a_fault_gets_no_warning(seed):
    assert warnings_in(judge(Batch.by_chance(seed).table())) == set()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "rule",
    ["quality.blank-signal", "quality.assay-empty", "quality.assay-duplicate", "quality.assay-unlike-group"],
)
def test_a_planted_fault_is_found_at_its_assay_and_nothing_else_is(rule, seed):
    table, columns = plant(rule, Batch(seed, per_group=10, features=200).table(), np.random.default_rng(seed))
    result = judge(table)
    assert warnings_in(result) == {(rule, column) for column in columns}
    assert all("threshold" in one["message"] for one in result["findings"] if one["rule"] == rule)


def test_the_qc_rsd_is_that_of_its_definition():
    table = Batch().table()
    qcs = table.having("pooled QC")
    table.levels[0, qcs[:3]], table.levels[1, qcs[0]] = np.nan, 0
    given = [[level for level in row if level > 0] for row in table.levels[:, qcs].tolist()]
    each = [100 * statistics.stdev(row) / statistics.mean(row) for row in given if len(row) >= 3]
    assert judge(table)["tables"][0]["qc_rsd_median"] == pytest.approx(statistics.median(each))


def test_what_cannot_be_judged_is_said():
    result = judge(Batch(qcs=2, blanks=0).table())
    assert result["tables"][0]["qc_rsd_median"] is None
    assert {one["rule"] for one in result["findings"]} == {
        "quality.no-qcs",
        "quality.no-blanks",
        "quality.raw-file-absent",
    }
    table = Batch().table()
    assert "quality.no-order" in rules_in(
        replace(table, assays=[replace(one, order=None) for one in table.assays])
    )
    assert rules_in(replace(table, levels=0 * table.levels)) == {"quality.no-levels"}


def test_drift_is_given_with_its_size():
    table, _ = plant("quality.drift", Batch(drift=0, noise=0.01, blanks=0).table(), np.random.default_rng(0))
    result = judge(table)
    assert {rule for rule, _ in warnings_in(result)} == {"quality.drift", "quality.qc-rsd"}
    assert (
        "From injection 1 to 17 of batch 1, the pooled QCs' signal falls by 8"
        in finding(result, "quality.drift")["message"]
    )


def test_features_that_drift_in_opposite_ways_do_not_cancel():
    table = Batch(qcs=8, drift=0, noise=0.02).table()
    table.levels *= np.exp(np.outer([1, -1] * 30, np.linspace(0, 0.7, len(table.assays))))
    assert "of the features rise or fall" in finding(judge(table), "quality.drift")["message"]


def test_one_failed_qc_is_an_outlier_and_no_drift():
    table = Batch(qcs=9).table()
    table.levels[:, table.having("pooled QC")[-1]] /= 50
    assert warnings_in(judge(table)) - {("quality.qc-rsd", None)} == {("quality.assay-outlier", "QC_9")}


def test_a_sample_of_other_material_is_an_outlier():
    table = Batch(per_group=20, features=200, biology=0.15).table()
    at = table.having("sample")[3]
    table.levels[:, at] = np.random.default_rng(0).permutation(table.levels[:, at])
    assert warnings_in(judge(table)) == {("quality.assay-outlier", table.assays[at].name)}


def test_a_step_between_batches_is_no_drift():
    table = Batch(qcs=10, batches=2).table()
    table.levels[:, [one.batch == "2" for one in table.assays]] *= 1.7
    result = judge(table)
    assert finding(result, "quality.batch-step")["value"] == "2"
    assert ("quality.drift", None) not in warnings_in(result)


def test_a_blank_with_a_third_of_a_qc_or_with_nothing_is_fine():
    table = Batch(blanks=2).table()
    table.levels[:, -2], table.levels[:, -1] = table.levels[:, 0] / 3 + 7, np.nan
    assert warnings_in(judge(table)) == set()


def test_a_copy_that_was_scaled_and_rounded_is_found():
    table = Batch().table()
    table.levels[:, 1] = (table.levels[:, 2] * 1.37).round()
    assert warnings_in(judge(table)) == {("quality.assay-duplicate", one.name) for one in table.assays[1:3]}


def test_small_whole_numbers_may_be_equal_by_chance():
    table = Batch(features=4, per_group=60).table()
    table.levels = np.random.default_rng(0).integers(1, 5, table.levels.shape).astype(float)
    assert "quality.assay-duplicate" not in rules_in(table)


@pytest.mark.parametrize("by", ["order", "batch"])
def test_groups_that_were_measured_apart_are_confounded(by):
    table = Batch().table()
    for assay in table.assays:
        is_late = assay.factors.get(FACTOR) == "drought"
        assay.order, assay.batch = (
            (assay.order + 100 * is_late, "") if by == "order" else (None, str(is_late))
        )
    found = finding(judge(table), "quality.factor-confounded")
    assert found["value"] == FACTOR
    assert by in found["message"]


def test_groups_that_overlap_accuse_nobody_even_after_a_swap():
    assert warnings_in(judge(Batch(effect=0.05).swapped("watered_1", "drought_1").table())) == set()


def test_a_group_in_the_middle_keeps_its_members_and_a_stray_is_named_with_the_nearest_group():
    batch = Batch(
        groups=("low", "middle", "high"), per_group=8, features=200, effect=0, biology=0.1, missing=0
    )
    dose = np.array([{"low": -1, "high": 1}.get(value, 0) for value in batch.values])
    batch.levels *= np.exp(np.outer(np.random.default_rng(0).normal(0, 0.8, 200), dose))
    assert warnings_in(judge(batch.table())) == set()
    messages = [
        one["message"] for one in judge(batch.swapped("low_1", "high_1").table())["findings"] if one["value"]
    ]
    assert sorted(text.split(" ")[0] + text.split("the group")[1].split(".")[0] for text in messages) == [
        "high_1 low",
        "low_1 high",
    ]


@pytest.mark.parametrize("scale", ["log2", "log10", "z"])
def test_logged_or_scaled_levels_accuse_no_blank_and_still_show_a_stray(scale):
    table = Batch(per_group=10, features=200).swapped("watered_1", "drought_1").table()
    logs = np.log10(table.levels) if scale == "log10" else np.log2(table.levels)
    table.levels = logs - medians(logs, 1)[:, None] if scale == "z" else logs
    assert warnings_in(judge(table)) == {
        ("quality.assay-unlike-group", name) for name in ("watered_1", "drought_1")
    }


def test_many_missing_levels_are_noted():
    assert "quality.missing-values" in rules_in(Batch(missing=0.5).table())


def test_the_first_component_parts_the_groups_and_matches_an_svd():
    (table,) = judge(Batch(blanks=0).table())["tables"]
    first = {
        group: [a["pca"][0] for a in table["by_assay"] if a["factors"].get(FACTOR) == group]
        for group in ("watered", "drought")
    }
    assert max(first["watered"]) < min(first["drought"]) or min(first["watered"]) > max(first["drought"])
    scores = Profiles(Batch(blanks=0).table()).scores.T
    left, values, _ = np.linalg.svd(scores - scores.mean(axis=0), full_matrices=False)
    assert np.abs([a["pca"] for a in table["by_assay"]]) == pytest.approx(
        np.abs(left * values)[:, :2], abs=0.01
    )
    assert table["plots"]["variance"] == pytest.approx((values**2 / (values**2).sum())[:2], abs=0.001)


def test_medians_and_ranks_agree_with_numpy_and_scipy():
    from scipy.stats import rankdata

    values = np.random.default_rng(0).integers(0, 6, (30, 8)).astype(float)
    assert ranks(values[:, 0]).tolist() == rankdata(values[:, 0]).tolist()
    values[values == 2] = np.nan
    assert medians(values, 1).tolist() == np.nanmedian(values, 1).tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(30))
def test_any_numbers_give_figures_that_json_can_hold(seed):
    chance = np.random.default_rng(seed)
    table = Batch(
        seed, features=int(chance.choice([1, 2, 12, 30])), per_group=int(chance.choice([1, 5]))
    ).table()
    odd = chance.choice([0, np.nan, -1, 1, 1e300, -1e300, 1e-300, 5], chance.integers(1, 4))
    table.levels = np.where(
        chance.random(table.levels.shape) < chance.choice([0.1, 0.9, 1]),
        chance.choice(odd, table.levels.shape),
        table.levels,
    )
    assert json.loads(json.dumps(judge(table), allow_nan=False))["counts"]["error"] == 0

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from validators.measurements.levels import Levels
from validators.measurements.numbers import Numbers


@pytest.mark.parametrize(
    ("cells", "plain"),
    [
        (
            ["0.007250", "1e3", "-4", "12345678901234567890"],
            ["0.007250", "1e3", "-4", "12345678901234567890"],
        ),
        (["0,007250", "16,545"], ["0.007250", "16.545"]),
        (["1,457,471", "1,234", "0.50"], ["1457471", "1234", "0.50"]),
        (["1.457.471", "4.956", "0,50"], ["1457471", "4956", "0.50"]),
        (["16.545", "0,5"], ["16.545", "0.5"]),
        (["1 457 471,50", "−2"], ["1457471.50", "-2"]),
        (["nan", "inf", "1e999", "", "1_000", "<LOD"], [None] * 6),
    ],
)
def test_numbers_keep_their_digits(cells, plain):
    assert list(map(Numbers(cells).plain, cells)) == plain


@pytest.mark.parametrize("cells", [["6.424", "280,551"], ["6,424", "280.551"]])
def test_retention_times_tell_which_of_two_marks_is_the_decimal_one(cells):
    assert list(map(Numbers(cells, fractions=cells[:1]).plain, cells)) == ["6.424", "280551"]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.text("0123456789.,-e ", max_size=10), max_size=4))
def test_whatever_is_read_is_a_finite_number(cells):
    for number in filter(None, map(Numbers(cells).plain, cells)):
        assert math.isfinite(float(number))


def test_scores_compare_intensities_on_a_log_scale():
    levels = Levels(
        ["rising", "flat", "logged"], list("abcd"), [["1", "10", "100", ""], ["5"] * 4, ["-1", "0", "1", ""]]
    )
    scores = levels.scores()
    assert scores[0, :3] == pytest.approx([-1, 0, 1])
    assert scores[1].tolist() == [0, 0, 0, 0]
    assert scores[2, :3] == pytest.approx([-1, 0, 1])
    assert math.isnan(scores[0, 3])
    assert (levels.missing_by_metabolite, levels.missing_by_sample) == ([1, 0, 1], [0, 0, 0, 2])

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyteomics.mass import calculate_mass

from validators.chemistry.adducts import (
    AdductError,
    common_adducts,
    fitting_adducts,
    mass_tolerance,
    parse_adduct,
)
from validators.chemistry.formulas import FormulaError, is_generic, parse_formula

CAFFEINE = 194.080376


@pytest.mark.parametrize(
    ("text", "hill"),
    [
        ("CH3CH2OH", "C2H6O"),
        ("C 6 H 12 O 6", "C6H12O6"),
        ("Ca(OH)2", "CaH2O2"),
        ("K4[Fe(CN)6]", "C6FeK4N6"),
        ("CuSO4·5H2O", "CuH10O9S"),
        ("C5H14NO.Cl", "C5H14ClNO"),
        ("NH4+", "H4N+"),
        ("[C4H4O4]2-", "C4H4O4-2"),
        ("C4H4O4--", "C4H4O4-2"),
        ("SO₄²⁻", "O4S-2"),
        ("¹³C₆H₁₂O₆", "[13C]6H12O6"),
        ("[13C6]H12O6", "[13C]6H12O6"),
        ("C2D6OS", "C2[2H]6OS"),
        ("H5[15N]2+", "H5[15N]2+"),
    ],
)
def test_spellings_of_a_formula_are_equal(text, hill):
    assert str(parse_formula(text)) == hill
    assert parse_formula(hill) == parse_formula(text)


@pytest.mark.parametrize("text", ["C8H10N4O2", "C10H16N5O13P3", "C15H11I4NO4", "C34H32FeN4O4", "C5H11NO2Se"])
def test_masses_agree_with_pyteomics(text):
    assert parse_formula(text).mass == pytest.approx(calculate_mass(formula=text), abs=2e-5)


@pytest.mark.parametrize(
    "text", ["", "None", "c6h12o6", "C6H12(O6", "C(H]2", "C6.", "[99C]", "C0", "C" * 501]
)
def test_what_is_no_formula_is_refused(text):
    with pytest.raises(FormulaError):
        parse_formula(text)


def test_classes_and_polymers_are_generic():
    assert [is_generic(text) for text in ("C5H7O4R", "(C2H4O)n", "RbCl", "XeF2")] == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("text", "usual", "mz"),
    [
        ("M+H", "[M+H]+", 195.08765),
        ("m + h", "[M+h]+", 195.08765),
        ("M+H+", "[M+H]+", 195.08765),
        ("[M+H]1+", "[M+H]+", 195.08765),
        ("[M−H]⁻", "[M-H]-", 193.07310),
        ("M-2(H2O)+H", "[M-2(H2O)+H]+", 159.06652),
        ("2M-2H+Na", "[2M-2H+Na]-", 409.13542),
        ("M2+Na", "[2M+Na]+", 411.14997),
        ("[M+Ca]2+", "[M+Ca]2+", 117.02093),
        ("M+2H", "[M+2H]2+", 98.04746),
        ("[M+ACN+NH4]+", "[M+ACN+NH4]+", 253.14075),
        ("M+FA-H", "[M+FA-H]-", 239.07858),
        ("M+HCOO", "[M+HCOO]-", 239.07858),
        ("M+Ac", "[M+Ac]-", 253.09423),
        ("M+Ac-H", "[M+Ac-H]-", 253.09423),
        ("[M]+•", "[M]+", 194.07983),
    ],
)
def test_adducts_in_the_spellings_that_people_use(text, usual, mz):
    adduct = parse_adduct(text)
    assert str(adduct) == usual
    assert adduct.mz(CAFFEINE) == pytest.approx(mz, abs=2e-5)
    assert adduct.neutral_mass(mz) == pytest.approx(CAFFEINE, abs=1e-4)


@pytest.mark.parametrize("text", ["", "H", "protonated", "M+Q", "M+-H", "[M+H]+-", "0M+H", "[M+H]0+"])
def test_what_is_no_adduct_is_refused(text):
    with pytest.raises(AdductError):
        parse_adduct(text)


def test_the_fitting_adduct_keeps_to_the_ion_mode():
    assert next(fitting_adducts(CAFFEINE, 217.0696, 0.005, 1)).short == "M+Na"
    assert not list(fitting_adducts(CAFFEINE, 217.0696, 0.005, -1))


def test_a_suggested_adduct_reads_back_the_same():
    assert [parse_adduct(adduct.short) for adduct in common_adducts()] == list(common_adducts())


def test_tolerance_follows_the_digits_given():
    assert mass_tolerance(271.2300, "271.2300") < 271.242 - 271.23 < mass_tolerance(271.23, "271.23")


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.text("M+-[]()HNaCO2130.e^²"))
def test_no_text_crashes_the_parsers(text):
    with suppress(FormulaError):
        assert parse_formula(text).mass > 0
    with suppress(AdductError):
        assert parse_adduct(text).molecules > 0

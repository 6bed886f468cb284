"""An SDRF's cells against what its raw files state."""

import pytest

from tests.support.files import vendors
from tests.support.files.pipelines import imported
from tests.support.files.studies import Study, write_files
from validators.offline import check_paths
from validators.tables.write import write_tsv

RULES = ("sdrf.instrument-differs", "sdrf.parameter-differs", "sdrf.value-in-file")
FIELD, WARMTH = "Parameter Value[Magnetic field strength]", "Parameter Value[Temperature]"


def found_in(files, folder):
    write_files(files, folder)
    return [(one.rule, one.column, one.fix) for one in check_paths([folder]).findings if one.rule in RULES]


def nmr_study(cells):
    headings, row = zip(
        ("Source Name", "a"), ("Sample Name", "a"), ("Raw Data File", "a/10/"), *cells, strict=True
    )
    return {"a.sdrf.txt": write_tsv([list(headings), list(row)]), **vendors.bruker_nmr("a/10")}


@pytest.mark.parametrize(
    ("cell", "rule"),
    [
        ("Bruker timsTOF", "sdrf.instrument-differs"),
        ("Waters Synapt G2", "sdrf.instrument-differs"),
        ("", "sdrf.value-in-file"),
        ("Xevo G2-XS QTof", None),
        ("Agilent 1290 with a Waters QTOF", None),
        ("Our old Q-TOF", None),
    ],
)
def test_the_instrument_is_held_against_a_waters_run(cell, rule, tmp_path):
    study = (
        Study()
        .set_raw(2, "raw/a.raw/", vendors.waters("raw/a.raw"))
        .set_cell(2, "Parameter Value[Instrument]", cell)
    )
    expected = [(rule, "Parameter Value[Instrument]", "Waters XEVO-G2XSQTOF")] if rule else []
    assert found_in(study.files(), tmp_path) == expected


def test_empty_cells_get_the_files_values_in_the_unit_that_the_row_has(tmp_path):
    cells = [(FIELD, ""), ("Unit[field]", ""), (WARMTH, ""), ("Unit[temperature]", "°C")]
    cells += [("Parameter Value[Number of transients]", ""), ("Comment[Acquisition time]", "")]
    fixes = [fix for _, _, fix in found_in(nmr_study(cells), tmp_path)]
    assert fixes == ["600", "megahertz", "24.95", "64", "2023-11-14T22:13:20"]


@pytest.mark.parametrize(
    ("cells", "fix"),
    [
        ([(FIELD, "14.1"), ("Unit[field]", "tesla")], None),
        ([(FIELD, "14.1")], None),
        ([(FIELD, "11.7"), ("Unit[field]", "T")], "14.092"),
        ([(FIELD, "500"), ("Unit[field]", "MHz")], "600"),
        ([(WARMTH, "25"), ("Unit[temperature]", "degree Celsius")], None),
        ([(WARMTH, "310"), ("Unit[temperature]", "kelvin")], "298.1"),
        ([(WARMTH, "room temperature")], None),
        ([("Parameter Value[Number of transients]", "128")], "64"),
        ([("Parameter Value[Pulse sequence name]", "cpmgpr1d")], "noesygppr1d"),
        ([("Parameter Value[Pulse sequence name]", "1D NOESY with presaturation")], None),
        ([("Parameter Value[Solvent]", "phosphate buffer")], None),
    ],
)
def test_only_a_cell_that_contradicts_its_file_is_a_warning(cells, fix, tmp_path):
    assert found_in(nmr_study(cells), tmp_path) == [("sdrf.parameter-differs", cells[0][0], fix)] * bool(fix)


def test_an_import_fills_in_the_settings_with_their_units():
    result = imported({**vendors.bruker_nmr("a/10"), **vendors.bruker_nmr("b/10", NS=128)}, {"type": "NMR"})
    assert result.sdrf("Parameter Value[Number of transients]") == ["64", "128"]
    assert (result.sdrf(FIELD), result.sdrf("Unit[magnetic_field_strength]")) == (
        ["600"] * 2,
        ["megahertz"] * 2,
    )

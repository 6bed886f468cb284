import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from validators.report import Findings
from validators.study.maf.check import check_maf
from validators.study.maf.columns import MS_COLUMNS, NMR_COLUMNS, is_maf
from validators.study.maf.compounds import compounds
from validators.tables.read import read_tables
from validators.tables.table import Table

CREATINE = {
    "database_identifier": "CHEBI:16919",
    "chemical_formula": "C4H9N3O2",
    "smiles": "CN(CC(O)=O)C(N)=N",
    "inchi": "InChI=1S/C4H9N3O2/c1-7(4(5)6)2-3(8)9/h2H2,1H3,(H3,5,6)(H,8,9)",
    "metabolite_identification": "creatine",
    "mass_to_charge": "132.0768",
    "modifications": "[M+H]+",
    "charge": "1",
    "retention_time": "1.1",
    "chemical_shift": "3.03",
    "taxid": "10090",
    "reliability": "MSI:1",
    "S1": "100",
    "S2": "200",
}
KEY = "CVSVTCORWBXHQV-UHFFFAOYSA-N"
HEADINGS = [*MS_COLUMNS, "S1", "S2"]


def maf(*changes, headings=HEADINGS):
    rows = [[(CREATINE | change).get(heading, "") for heading in headings] for change in changes]
    return Table("maf.txt", None, [list(headings), *rows])


def check(table, measured=None, nmr=None):
    findings = Findings()
    check_maf(table, findings, measured=measured, nmr=nmr)
    return list(findings)


@pytest.mark.parametrize(
    "change",
    [
        {},
        dict.fromkeys(("database_identifier", "chemical_formula", "smiles", "inchi"), "unknown"),
        {"inchi": KEY},
        {"mass_to_charge": "131.9"},
        {"mass_to_charge": "132,0768", "retention_time": "1,1", "S1": "1,234"},
        {"mass_to_charge": "132.1>90.1", "retention_time": "1.1-1.3 min"},
        {"mass_to_charge": "154.0587", "modifications": "M+H|M+Na"},
        {"mass_to_charge": "130.0622", "modifications": "[M-H]-"},
        {"mass_to_charge": "329.1770", "metabolite_identification": "creatine (3TMS)"},
        {"mass_to_charge": "329.1770", "modifications": "3 TMS"},
        {"smiles": "CCO|CN(CC(O)=O)C(N)=N", "chemical_formula": "C2H6O | C4H9N3O2"},
        {"smiles": "CN(CC([O-])=O)C(N)=N.[Na+]"},
        {"smiles": "CN(CC([O-])=O)C(N)=N.[Na+]", "inchi": ""},
        {"smiles": "CN(CC(O)=O)C(N)=[NH2+]"},
        {"smiles": "*C(O)=O", "inchi": "", "chemical_formula": "CHO2R"},
        {"database_identifier": "HMDB00064; C00300|CID:586;57-00-1;KNApSAcK:C00001"},
        {"taxid": "NCBITAXON:http://purl.bioontology.org/ontology/NCBITAXON/9606"},
        {"S1": "N.D.", "S2": "<LOD"},
    ],
    ids=str,
)
def test_right_rows(change):
    assert check(maf(change)) == []


@pytest.mark.parametrize(
    ("column", "value", "rule", "says"),
    [
        ("mass_to_charge", "high", "maf.number-invalid", "no number"),
        ("mass_to_charge", "#REF!", "maf.number-invalid", "formula fails"),
        ("retention_time", "-1", "maf.number-invalid", "negative"),
        ("mass_to_charge", "154.0587", "maf.mz-differs", "[M+Na]+"),
        ("mass_to_charge", "131.0695", "maf.mz-differs", "neutral"),
        ("mass_to_charge", "132.1768", "maf.mz-differs", "132.0768"),
        ("modifications", "[M+Qq]+", "maf.adduct-invalid", "Qq"),
        ("charge", "1.5", "maf.charge-invalid", "no charge"),
        ("charge", "-1", "maf.charge-differs", "+1"),
        ("taxid", "mouse", "maf.taxid-invalid", "NCBI"),
        ("reliability", "MSI:7", "maf.reliability-invalid", "MSI:4"),
        ("reliability", "4:good reliability", "maf.reliability-old-scale", "MSI"),
        ("database_identifier", "HMDB064", "maf.identifier-invalid", "HMDB0000064"),
        ("database_identifier", "57-00-2", "maf.identifier-invalid", "57-00-1"),
        ("database_identifier", "586", "maf.identifier-invalid", "which database"),
        ("chemical_formula", "c4h9", "maf.formula-invalid", "no formula"),
        ("chemical_formula", "C4H7N3O", "maf.formula-differs", "C4H9N3O2"),
        ("smiles", "CN(CC", "maf.structure-invalid", "brackets"),
        ("inchi", "InChI=1S/C4H9N3O2/c1-7(4(", "maf.structure-invalid", "InChI"),
        ("smiles", "CN(C)(C)C", "maf.structure-doubtful", "charge"),
        ("smiles", KEY, "maf.structure-misplaced", "InChI"),
        ("inchi", "CCO", "maf.structure-misplaced", "SMILES"),
        ("inchi", "InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3", "maf.structures-differ", "C2H6O"),
        ("inchi", "LFQSCWFLJHTTHZ-UHFFFAOYSA-N", "maf.structures-differ", KEY),
        ("S2", "12 mg", "maf.measurement-invalid", "unit"),
    ],
)
def test_one_mistake_gives_one_finding_at_its_cell(column, value, rule, says):
    (finding,) = check(maf({}, {column: value}))
    assert (finding.rule, finding.row, finding.column, finding.value) == (rule, 3, column, value)
    assert finding.column_number == HEADINGS.index(column) + 1
    assert says in finding.message + finding.hint


@pytest.mark.parametrize(
    ("table", "rule"),
    [
        (Table("maf.txt", None, [["a", "b"]]), "maf.no-header"),
        (maf(), "maf.no-rows"),
        (maf({}, headings=HEADINGS[1:]), "maf.column-missing"),
        (maf({}, headings=["database_identifer", *HEADINGS[1:]]), "maf.column-misspelt"),
        (maf({}, headings=[*HEADINGS, "SMILES"]), "maf.column-twice"),
        (maf({"": "5"}, headings=[*HEADINGS, ""]), "maf.column-unnamed"),
        (maf({}, headings=MS_COLUMNS), "maf.no-sample-column"),
        (maf({}, headings=[*HEADINGS, "S1"]), "maf.sample-twice"),
        (maf({"mass_to_charge": ""}), "maf.column-empty"),
        (maf({"S1": "high"}, {"S1": "low"}), "maf.measurement-invalid"),
        (maf({"taxid": "mouse"}, {"taxid": "mouse"}), "maf.taxid-invalid"),
        (
            maf({"mass_to_charge": "132", "retention_time": "", "S1": "1,234", "S2": "2,345"}),
            "table.number-ambiguous",
        ),
    ],
)
def test_faults_of_the_table(table, rule):
    assert [finding.rule for finding in check(table)] == [rule]


def test_units_and_totals_are_no_metabolites():
    blank = dict.fromkeys(CREATINE, "")
    table = maf(blank | {"retention_time": "min"}, {}, blank | {"database_identifier": "Total", "S1": "100"})
    assert sorted((found.rule, found.row) for found in check(table)) == [
        ("maf.extra-row", 2),
        ("maf.extra-row", 4),
    ]
    assert check_maf(table, Findings(), measured=None, nmr=None).metabolites == len(compounds(table)) == 1


@pytest.mark.parametrize("text", ["10090.0", "10,090", "10 090", "10.090,00"])
def test_a_taxonomy_id_formatted_as_an_amount(text):
    assert [found.fix for found in check(maf({"taxid": text}))] == ["10090"]


def test_technique():
    table = maf({}, headings=[*NMR_COLUMNS, "S1"])
    assert check(table, nmr=True) == []
    assert [finding.rule for finding in check(table, nmr=False)] == ["maf.technique-differs"]


def test_a_cell_that_became_a_date():
    table = maf({"retention_time": "2024-12-01"})
    table.date_cells = {(2, HEADINGS.index("retention_time") + 1)}
    assert [finding.rule for finding in check(table)] == ["maf.date-cell"]


def test_each_cell_with_one_right_value_gets_a_suggested_fix():
    findings = check(maf({"reliability": "Level 2"}, {"reliability": "Level 2"}, {"reliability": "2"}))
    assert [(finding.row, finding.fix) for finding in findings] == [(2, "MSI:2"), (3, "MSI:2"), (4, None)]


def test_sample_columns_against_the_sdrf():
    assert check(maf({}), measured={"S1", "S2", "S3"}) == []
    (finding,) = check(maf({}), measured={"S1", "s2"})
    assert (finding.rule, finding.value, finding.fix) == ("maf.sample-unknown", "S2", "s2")
    (finding,) = check(maf({}), measured={"liver", "kidney"})
    assert "None of the 2" in finding.message


def test_recognition():
    assert is_maf(maf(headings=["Mass to charge", "Chemical Formula"]))
    assert not is_maf(Table("idf.txt", None, [["Protocol Name", "Metabolite identification"]]))
    assert not is_maf(Table("library.tsv", None, [["SMILES", "INCHI", "CHARGE", "SPECIES"]]))


def test_compounds_leave_out_unknowns():
    unknown = dict.fromkeys(("database_identifier", "smiles", "inchi", "metabolite_identification"), "")
    assert compounds(maf(unknown, {})) == [
        (3, "creatine", ["CHEBI:16919"], "C4H9N3O2", CREATINE["smiles"], KEY, 132.0768)
    ]


CELLS = st.sampled_from([*CREATINE.values(), KEY, "", "|", "0", "M", "[M]"]) | st.text(
    "CHM019+-[]()|;,.=#*", max_size=8
)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.permutations([*HEADINGS, "", "chemical_shift"]),
    st.lists(st.lists(CELLS, min_size=15, max_size=25), max_size=3),
)
def test_no_table_makes_the_check_raise(headings, rows):
    table = Table("maf.txt", None, [headings, *rows])
    assert all(1 <= finding.row <= len(table.rows) for finding in check(table, measured={"S1"}, nmr=False))
    assert len(compounds(table)) <= len(rows)


@pytest.mark.parametrize(
    ("name", "metabolites"),
    [
        ("MTBLS1_", 218),
        ("MTBLS66", 8),
        ("alcohol", 50),
        ("MTBLS1755", 35),
        ("MTBLS1892", 115),
        ("MTBLS2028", 4),
    ],
)
def test_published_mafs_have_no_error(shared, name, metabolites):
    (path,) = (shared / "real/study/metabolights-maf").glob(f"m_{name}*")
    with path.open("rb") as stream:
        (table,) = read_tables(stream, path.name)
    findings = Findings()
    assert check_maf(table, findings, measured=None, nmr=None).metabolites == metabolites
    assert findings.errors == 0

import pytest
from lxml import etree

from tests.support.files.library import CAFFEINE
from validators.chemistry import identifiers
from validators.chemistry.drawing import draw_svg
from validators.chemistry.structures import StructureError, from_inchi, from_smiles, same_skeleton


@pytest.mark.parametrize("inchi", [CAFFEINE["INCHI"], f'"{CAFFEINE["INCHI"]}"', CAFFEINE["INCHI"][6:]])
def test_smiles_and_inchi_give_one_structure(inchi):
    structure = from_inchi(inchi)
    assert structure.inchikey == from_smiles(CAFFEINE["SMILES"]).inchikey == "RYYVLZVUVIJVGH-UHFFFAOYSA-N"
    assert (str(structure.formula), round(structure.mass, 4)) == ("C8H10N4O2", 194.0804)


def test_stereochemistry_reaches_the_key():
    assert from_smiles("OC(=O)[C@@H]1CCCN1").inchikey == "ONIBWKKTOPOVIA-BYPYZUCNSA-N"
    assert from_smiles("OC(=O)/C=C/C(O)=O").inchikey == "VZCYOOQTPOCHFL-OWOJBTEDSA-N"


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("C[C@H](N)C(O)=O", "C[C@@H](N)C(O)=O", True),
        ("CC(O)=O", "CC([O-])=O.[Na+]", True),
        ("CC(=O)CC(C)=O", "CC(O)=CC(C)=O", True),
        ("CC(C)CC(N)C(O)=O", "CCC(C)C(N)C(O)=O", False),
    ],
)
def test_same_skeleton(one, other, same):
    assert same_skeleton(from_smiles(one), from_smiles(other)) is same


@pytest.mark.parametrize(
    ("smiles", "cause"),
    [
        ("CC(C", "brackets"),
        ("C1CC", "ring open"),
        ("CN(C)(C)C", "more bonds"),
        ("c1ccnc1", "aromatic"),
        ("CCO ethanol", "space"),
        ("C" * 1001, "atoms"),
        ("C" * 5000, "longer"),
    ],
    ids=lambda value: value[:12],
)
def test_a_bad_smiles_names_its_cause_and_prints_nothing(smiles, cause, capfd):
    with pytest.raises(StructureError, match=cause):
        from_smiles(smiles)
    assert capfd.readouterr() == ("", "")


def test_a_drawing_suits_a_strict_content_policy():
    svg = etree.fromstring(draw_svg(CAFFEINE["SMILES"]))
    assert len(svg) > 14
    assert not svg.xpath("//*[@style]")


@pytest.mark.parametrize(
    ("text", "above", "reading"),
    [
        ("763-10-0 (free acid)", None, ("763-10-0", None, None)),
        ("0111-03-05", None, ("111-03-5", "date", None)),
        ("1958-08-02", None, ("58-08-2", "date", None)),
        ("8/2/1958", None, ("58-08-2", "date", None)),
        ("7/2/6322", None, ("6322-07-2", "date", "6322-02-7")),
        ("474-25-10", "474-25-9", ("474-25-9", "dragged", None)),
        ("58-08-3", "58-08-2", ("58-08-2", "dragged", None)),
        ("58-08-3", None, ("58-08-2", "check-digit", None)),
        ("58082", None, ("58-08-2", "hyphens", None)),
        ("caffeine", None, (None, "malformed", None)),
    ],
)
def test_cas_numbers_and_their_repairs(text, above, reading):
    assert identifiers.read_cas(text, above) == reading


@pytest.mark.parametrize("key", identifiers.DATABASES)
def test_each_example_is_recognised(key):
    example = identifiers.DATABASES[key].example
    found = identifiers.parse_identifier(example)
    assert (found.database, str(found)) == (key, example)


def test_a_bare_number_needs_its_database():
    assert identifiers.parse_identifier("16919") is None
    assert str(identifiers.parse_identifier("16919", "chebi")) == "CHEBI:16919"
    assert str(identifiers.parse_identifier("HMDB00064")) == "HMDB0000064"
    assert identifiers.claimed_database("CHEBI:abc") == "chebi"


@pytest.mark.parametrize(
    ("tidy", "text", "expected"),
    [
        (identifiers.tidy_pubmed, "PMID: 123456", "123456"),
        (identifiers.tidy_pubmed, "439763.0", "439763"),
        (identifiers.tidy_pubmed, "PMC123", None),
        (identifiers.tidy_doi, "https://doi.org/10.1000/182", "10.1000/182"),
        (identifiers.tidy_doi, "10.1000", None),
        (identifiers.tidy_orcid, "https://orcid.org/0000-0002-1825-0097", "0000-0002-1825-0097"),
        (identifiers.tidy_orcid, "0000-0002-1825-0098", None),
        (identifiers.is_email, "a.b+c@lab.example.org", True),
        (identifiers.is_email, "a@example", False),
    ],
)
def test_identifiers_of_papers_and_people(tidy, text, expected):
    assert tidy(text) == expected

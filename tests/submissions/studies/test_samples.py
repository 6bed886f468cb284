import pytest

from submissions.files.tables import load_table
from submissions.sheets.guides import guide_of
from submissions.studies.sheets.stored import sdrf_of, stored_sheet
from tests.support.files.studies import RAW, RAW_MD5, Study, faults, md5, mzml, zipped
from tests.support.in_process.portal import make_draft, settle, upload
from tests.support.in_process.steps import DESCRIPTION, METHOD, Editor, typed_study, url_of
from validators.datafiles.facts import Facts
from validators.deposit import Deposit, Entry
from validators.study.runs import groupings, runs_without_rows


def runs_of(*paths):
    files = {path: Entry(path, Facts("binary", 1, "", "")) for path in paths}
    return runs_without_rows(Deposit(files, [], list), None)


def column(version, heading):
    return list(sdrf_of(version).column(heading).cells)


@pytest.mark.parametrize(
    ("paths", "expected"),
    [
        ("S10.mzML S2.mzML.gz notes.txt README", ["S2 S2 S2.mzML.gz", "S10 S10 S10.mzML"]),
        ("mzml/a.mzML raw/a.RAW", ["a a raw/a.RAW mzml/a.mzML"]),
        ("pos/a.mzML neg/a.mzML", ["neg_a a neg/a.mzML", "pos_a a pos/a.mzML"]),
        ("x/dry/1.cdf x/wet/1.cdf", ["dry_1 dry_1 x/dry/1.cdf", "wet_1 wet_1 x/wet/1.cdf"]),
        ("a_POS_1.raw posterior.raw", ["a_POS_1 a_1 a_POS_1.raw", "posterior posterior posterior.raw"]),
        ("a.wiff a.wiff.scan a.wiff2 b.imzML b.ibd", ["a a a.wiff", "b b b.imzML"]),
        ("a.raw/_FUNC001.DAT a.raw/_HEADER.TXT b.d/AcqData/MSScan.bin", ["a a a.raw/", "b b b.d/"]),
        ("nmr/urine/10/acqus nmr/urine/10/fid", ["urine_10 urine_10 nmr/urine/10/"]),
    ],
)
def test_runs_are_found_among_the_files(paths, expected):
    runs = runs_of(*paths.split())
    assert [" ".join((run.name, run.sample, *(file.path for file in run.files))) for run in runs] == expected


def test_words_that_all_samples_share_or_that_none_do_are_no_groups():
    names = ("leaf_dry_01", "leaf_dry_02", "leaf_wet_03", "leaf_wet_04", "solvent_blank")
    assert groupings(runs_of(*(f"{name}.mzML" for name in names))) == {1: ["dry", "wet"]}


def test_the_proposal_takes_name_checksum_polarity_and_instrument_from_the_facts(researcher):
    version = typed_study(researcher)
    files = {"blank_1.mzML": mzml("blank")} | {
        f"{name}_{mode[:3]}.mzML": mzml(name, mode)
        for name in ("dry_1", "dry_2", "wet_3")
        for mode in ("negative", "positive")
    }
    upload(version, {"runs.zip": zipped(files)})
    editor = Editor(version, "samples")
    assert "7 runs found" in editor.text
    temperature = editor.page.xpath("//label[starts-with(., 'Temperature')]/@for")[0].removeprefix("id_")
    editor.make_table(tissue="leaf", **{temperature: "40"})
    assert column(version, RAW) == list(files)
    assert column(version, RAW_MD5) == list(map(md5, files.values()))
    assert column(version, "Parameter Value[Scan polarity]") == ["positive", *["negative", "positive"] * 3]
    assert set(column(version, "Parameter Value[Instrument]")) == {"Q Exactive"}
    assert column(version, "Sample Name") == ["blank_1", "dry_1", "dry_1", "dry_2", "dry_2", "wet_3", "wet_3"]
    assert column(version, "Characteristics[taxonomy_id]") == ["2582415", *["4081"] * 6]
    assert column(version, "Factor Value[watering]") == ["", *["dry"] * 4, "wet", "wet"]
    assert set(column(version, "Unit[temperature]")) == {"degree Celsius"}
    assert faults(settle(version)) == []


def test_a_second_editor_cannot_replace_the_table(researcher):
    version = typed_study(researcher)
    first, second = Editor(version, "samples"), Editor(version, "samples")
    assert "no samples to list yet" in first.make_table().text
    first.make_table(names="a")
    assert "has a sample table by now" in second.make_table(names="b").text
    assert column(version, "Sample Name") == ["a"]


def test_an_uncommon_organism_needs_its_id(researcher):
    version = typed_study(researcher)
    editor = Editor(version, "samples").make_table(names="a", organism="Eucommia ulmoides")
    assert "Look Eucommia ulmoides up" in editor.text
    editor.make_table(names="a", organism="Eucommia ulmoides", taxonomy_id="4392")
    assert column(version, "Characteristics[taxonomy_id]") == ["4392"]


def test_files_that_come_later_find_their_rows_or_get_new_ones(researcher):
    version = typed_study(researcher, factor="")
    Editor(version, "samples").make_table(names="S1\r\n\r\nS2\r\n", tissue="leaf")
    files = {
        "S1_neg.mzML": mzml("a", "negative"),
        "S1_pos.mzML": mzml("b"),
        "s2.mzML": mzml("c"),
        "S3.mzML": mzml("d"),
    }
    upload(version, files)
    editor = Editor(version, "samples")
    assert "4 uploaded runs are not in the table" in editor.text
    assert "Left to do: The raw file of each row" in editor.text
    editor.client.post(url_of(version, "samples/runs"))
    assert column(version, RAW) == ["S1_neg.mzML", "s2.mzML", "S1_pos.mzML", "S3.mzML"]
    assert column(version, "Sample Name") == ["S1", "S2", "S1", "S3"]
    assert column(version, "Characteristics[tissue]") == ["leaf"] * 4
    assert faults(settle(version)) == []
    assert "not in the table" not in Editor(version, "samples").text


def test_a_run_joins_an_uploaded_sdrf_above_what_follows_its_rows(researcher):
    study = Study().add_column("Freezer", "B2")
    study.sdrf += [["# The end"]]
    study.data["raw/watered_4.mzML"] = mzml("watered_4")
    version = make_draft(researcher, files=study.files())
    Editor(version, "samples").client.post(url_of(version, "samples/runs"))
    rows = sdrf_of(version).table.rows
    assert [*rows[:7], rows[8]] == study.sdrf
    assert column(version, RAW)[-1] == "raw/watered_4.mzML"
    assert column(version, "Factor Value[watering]")[-1] == ""


@pytest.mark.parametrize(
    ("technique", "telling"),
    [("LC-MS", "mass_to_charge"), pytest.param("NMR", "chemical_shift", marks=pytest.mark.slow)],
)
def test_a_new_maf_has_a_column_for_each_assay_and_the_sdrf_names_it(researcher, technique, telling):
    version = typed_study(researcher, technique)
    assert "List the samples first" in Editor(version, "metabolites").text
    Editor(version, "samples").make_table(names="S1\nS2")
    Editor(version, "metabolites").send()
    (header,) = load_table(stored_sheet(version, "maf")).rows
    assert telling in header
    assert header[-2:] == ["S1", "S2"]
    assert column(version, "Metabolite Assignment File") == ["study.maf.txt"] * 2
    assert [found.rule for found in settle(version).findings if found.file == "study.maf.txt"] == [
        "maf.no-rows"
    ]


def test_an_uploaded_maf_is_named_with_one_click(researcher):
    version = make_draft(researcher, files=Study().remove_column("Metabolite Assignment File").files())
    editor = Editor(version, "metabolites")
    assert "Use study.maf.txt for all rows" in editor.text
    editor.send(path="study.maf.txt")
    assert faults(settle(version)) == []


def test_the_grid_suggests_terms_organisms_protocols_and_files(researcher):
    study = Study()
    version = make_draft(researcher, files=study.files())
    idf, sdrf = (guide_of(version, load_table(stored_sheet(version, role))) for role in ("idf", "sdrf"))
    assert (idf.header_row, sdrf.header_row) == (None, 1)
    assert "twin design" in idf.fields["Experimental Design"].choices
    mouse = next(c for c in sdrf.fields["Characteristics[organism]"].choices if "mouse," in c.note)
    assert (mouse.value, mouse.also) == ("Mus musculus", {"Characteristics[taxonomy_id]": "10090"})
    assert [choice.value for choice in sdrf.fields["Protocol REF"].choices] == study.field("Protocol Name")[
        1:
    ]
    assert {c.value: c.also[RAW_MD5] for c in sdrf.fields[RAW].choices} == {
        path: md5(data) for path, data in study.data.items()
    }


def test_what_is_left_leads_to_its_cell(researcher):
    version = make_draft(researcher, files=Study().set_cell(4, "Characteristics[organism]", "").files())
    (link,) = Editor(version, "samples").page.get_element_by_id("tasks").iter("a")
    assert (link.text, link.get("href")) == ("Organism in 1 row", "?row=4&column=2")


def test_an_sdrf_among_the_first_uploads_is_announced(researcher):
    editor = Editor(make_draft(researcher), "samples")
    answer = editor.client.get(editor.url, headers={"HX-Request": "true", "HX-Trigger": "runs"})
    assert "The study has a sample table now" in answer.text


@pytest.mark.slow
def test_a_blank_workbook_of_ddbj_is_finished_in_the_steps(researcher, shared):
    blank = (shared / "real/study/templates/MetaboBank_CE-MS_metadata.xlsx").read_bytes()
    version = make_draft(researcher, files={"study.xlsx": blank, "a.mzML": mzml("a"), "b.mzML": mzml("b")})
    Editor(version, "description").send(
        study_title="Leaves",
        study_description=DESCRIPTION,
        comment_study_type="cancer",
        experimental_design="sex design",
    )
    Editor(version, "people").send(
        person_first_name_1="A",
        person_last_name_1="B",
        person_affiliation_1="C",
        person_email_1="a@example.org",
    )
    Editor(version, "protocols").send(**{f"protocol_description_{n}": METHOD for n in range(1, 7)})
    Editor(version, "factors").send(experimental_factor_name_1="sex")
    settle(version)
    editor = Editor(version, "samples")
    assert "2 uploaded runs are not in the table" in editor.text
    editor.client.post(url_of(version, "samples/runs"))
    tasks = "Organism in 2 rows, Taxonomy id in 2 rows, The values of Factor Value[sex]"
    assert tasks in Editor(version, "samples").text
    errors = [(found.rule, found.column) for found in settle(version).findings if found.severity == "error"]
    assert errors == [
        ("sdrf.column-missing", f"Characteristics[{name}]") for name in ("organism", "taxonomy_id")
    ]

"""mzTab-M, mwTab and ISA-Tab each give a whole study."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.files.pipelines import (
    LEVELS,
    MASSES,
    MINUTES,
    MWTAB,
    RUNS,
    STUDIES,
    imported,
    raw_files,
    tabbed,
)
from tests.support.files.studies import check_files
from validators.importable import UnreadableInput


@pytest.mark.parametrize("name", STUDIES)
def test_the_study_has_its_samples_levels_protocols_and_raw_files(name):
    result = imported(STUDIES[name] | raw_files())
    assert result.field("Study Title") == ["Creatine in knockout mice"]
    protocols = dict(zip(result.field("Protocol Type"), result.field("Protocol Description"), strict=False))
    assert protocols["Extraction"] == "Cold methanol, then spun."
    assert result.sdrf("Assay Name") == RUNS
    assert result.sdrf("Factor Value[genotype]") == ["KO", "KO", "WT"]
    assert result.sdrf("Characteristics[taxonomy_id]") == ["10090"] * 3
    assert result.sdrf("Raw Data File") == [f"raw/{run}.mzML" for run in RUNS]
    assert result.levels() == LEVELS
    assert (result.maf("mass_to_charge"), result.maf("retention_time")) == (MASSES, MINUTES)


@pytest.mark.parametrize("name", STUDIES)
def test_check_names_the_file_and_says_what_to_do(name):
    report = check_files(STUDIES[name])
    [finding] = report.findings
    assert (finding.rule, finding.file) == ("tree.no-sheet", next(iter(STUDIES[name])))
    assert name.split()[0] in finding.message
    assert "metaboport import" in finding.hint


@pytest.mark.parametrize("name", STUDIES)
def test_a_file_with_contacts_is_not_named_as_data(name):
    result = imported(STUDIES[name])
    assert not any(path in str(result.sheets["study.sdrf.txt"]) for path in STUDIES[name])


def test_what_has_no_place_is_listed():
    left = imported(STUDIES["mwTab"]).left_over()
    assert left == {"Fields of ST999999.txt that have no place in the sheets": ["STUDY: PHONE"]}


def test_mwtab_without_levels_describes_its_table_of_results():
    described = tabbed(MWTAB[: MWTAB.index(["MS_METABOLITE_DATA_START"])])
    results = [["mz_rt", *RUNS], ["132.08_1.5", *LEVELS[0]], ["289.15_4.2", *LEVELS[1]]]
    result = imported({"ST999999.txt": described, "Results.txt": results})
    assert (result.levels(), result.sdrf("Comment[Batch]")) == (LEVELS, ["2"] * 3)
    assert result.field("Study Title") == ["Creatine in knockout mice"]


def test_mztab_with_features_alone_gives_those():
    lines = STUDIES["mzTab-M"]["mice.mzTab"].splitlines(keepends=True)
    result = imported({"a.mzTab": b"".join(line for line in lines if not line.startswith(b"SML"))})
    assert (result.maf("mass_to_charge"), result.maf("ko_1")) == (MASSES[::-1], ["1", "1"])


def changed(name, old, new=None):
    """Without `new`, cut short at `old`."""
    files = dict(STUDIES[name])
    path = next(path for path, data in files.items() if old in data)
    files[path] = files[path].partition(old)[0] if new is None else files[path].replace(old, new)
    return files


@pytest.mark.parametrize(
    ("files", "place"),
    [
        (changed("mzTab-M", b"\t17\tnull"), "mice.mzTab, row 23: This row has 5 cells"),
        (changed("mzTab-M", b"2.1.0-M", b"1.0.0"), "mice.mzTab: This is mzTab “1.0.0”"),
        (
            changed("mzTab-M", b"abundance_assay[3]", b"abundance_assay[4]"),
            "mice.mzTab, row 21: There are levels of assay",
        ),
        (changed("mwTab", b"\nX\t17"), "ST999999.txt, row 17: The file ends before"),
        (changed("mwTab", b"3.4E4", b"3.4E4\t1"), "ST999999.txt, row 17: This row has 4 levels"),
        (changed("mwTab JSON", b'"Metabolites"'), "ST999999.json, row \\d+: The JSON is damaged"),
        (
            changed("ISA-Tab", b"a_mice.txt", b"a_rats.txt"),
            "i_Investigation.txt: Study Assay File Name names “a_rats.txt”",
        ),
    ],
)
def test_a_damaged_study_gets_one_message_with_its_file_and_row(files, place):
    with pytest.raises(UnreadableInput, match=f"^{place}"):
        imported(files)


@pytest.mark.slow
def test_the_real_files_give_their_right_values(shared):
    command = [sys.executable, shared / "pipelines/run", "table/", "study/"]
    done = subprocess.run(
        command,
        capture_output=True,
        text=True,
        env={**os.environ, "METABOPORT": str(Path(sys.executable).with_name("metaboport"))},
        check=False,
    )
    cases = json.loads((shared / "pipelines/cases.json").read_text())
    count = sum(not case["case"].startswith("library/") for case in cases)
    assert done.stdout == f"{count} of {count} cases hold\n"

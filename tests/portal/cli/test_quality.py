"""`metaboport quality`."""

import json

import pytest
from typer.testing import CliRunner

from portal.cli import build_app
from tests.support.environment import ROOT

BATCH = ROOT / "examples/batch"


def run(*arguments):
    return CliRunner().invoke(build_app("quality"), ["quality", *map(str, arguments)])


def test_warnings_are_no_failure_and_each_has_its_place():
    done = run(BATCH)
    assert done.exit_code == 0
    assert "study.maf.txt, row 1, watered_2" in done.stdout
    assert "Median RSD 6.2% in 5 pooled QCs" in " ".join(done.stdout.split())


def test_metadata_only_leaves_the_raw_files_out():
    result = json.loads(run(BATCH, "--metadata-only", "--format", "json").stdout)
    (table,) = result["tables"]
    assert (result["findings"], table["file"], table["features"], table["assays"]) == (
        [],
        "study.maf.txt",
        60,
        18,
    )


def test_a_maf_alone_is_judged_by_the_names_of_its_columns():
    (table,) = json.loads(run(BATCH / "study.maf.txt", "--format", "json").stdout)["tables"]
    assert (table["pooled_qcs"], table["blanks"], round(table["qc_rsd_median"], 1)) == (5, 1, 6.2)


def test_it_writes_mzqc():
    assert (
        json.loads(run(BATCH, "--format", "mzqc").stdout)["mzQC"]["setQualities"][0]["metadata"]["label"]
        == "Table 1"
    )


@pytest.mark.parametrize(("path", "words"), [("library", "has no levels"), ("project", "import it first")])
def test_input_without_levels_gets_one_line(path, words):
    done = run(ROOT / "examples" / path)
    assert (done.exit_code, words in done.stderr) == (1, True)

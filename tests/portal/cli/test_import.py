"""`metaboport import`."""

import json

import pytest
from typer.testing import CliRunner

from portal.cli import build_app
from tests.support.environment import ROOT
from tests.support.files.pipelines import PROGRAMS, column, text
from validators.offline import check_paths
from validators.tables.write import load_rows

PROJECT = [ROOT / "examples/project", ROOT / "examples/study/raw"]


def run(*arguments):
    return CliRunner().invoke(build_app("import"), ["import", *map(str, arguments)])


def test_it_says_what_it_matched_and_its_sheets_pass_the_check_with_what_is_set(tmp_path):
    given = {
        "title": "Dry leaves",
        "Study Description": "Tomato plants were watered or left dry. " * 3,
        "Experimental Design": "stimulus or stress design",
        "Study type": "metabolomics",
        "Person First Name": "Example",
        "Person Last Name": "Researcher",
        "Person Affiliation": "Example Institute",
        "Person Roles": "submitter",
        "Protocol Description": "This step was done as the example's authors always do it.",
        "Column model": "C18",
        "organism": "mouse",
    }
    done = run(
        *PROJECT,
        "--output",
        tmp_path,
        *(word for pair in given.items() for word in ("--set", "=".join(pair))),
    )
    assert done.exit_code == 0
    assert "6 with a row of a sample sheet, 6 with a raw file" in done.stdout
    assert sorted(path.name for path in tmp_path.glob("*.txt")) == [
        "study.idf.txt",
        "study.maf.txt",
        "study.sdrf.txt",
    ]
    assert check_paths([tmp_path, *PROJECT]).counts["error"] == 0
    sdrf = load_rows((tmp_path / "study.sdrf.txt").read_bytes())
    assert set(column(sdrf, "Parameter Value[Column model]")) == {"C18"}
    assert set(column(sdrf, "Characteristics[taxonomy_id]")) == {"4081"}
    assert column(sdrf, "Comment[Injection order]") == ["2", "4", "6", "1", "3", "5"]


def test_an_open_question_is_printed_with_its_answers(tmp_path):
    (tmp_path / "t.csv").write_bytes(text(PROGRAMS["matrix"]).replace(b"RT (s)", b"RT"))
    done = run(tmp_path / "t.csv", "--output", tmp_path / "out")
    assert (done.exit_code, "--set 'unit:t.csv=seconds'" in done.stdout) == (0, True)
    summary = json.loads(
        run(
            tmp_path / "t.csv",
            "--output",
            tmp_path / "out",
            "--set",
            "unit:t.csv=seconds",
            "--format",
            "json",
        ).stdout
    )
    assert [(one["name"], one["answer"]) for one in summary["questions"]] == [("unit:t.csv", "seconds")]
    assert column(load_rows((tmp_path / "out/study.maf.txt").read_bytes()), "retention_time") == [
        "1.5",
        "4.25",
    ]


@pytest.mark.parametrize(
    ("data", "options", "status", "words"),
    [
        (b"nothing of use\n", [], 1, "None of the files is a feature table"),
        (text(PROGRAMS["MZmine"]).replace(b"Creatine", b"a,b"), [], 1, "t.csv, row 2:"),
        (text(PROGRAMS["MZmine"]), ["--set", "colour=red"], 2, "colour=red"),
        (text(PROGRAMS["MZmine"]), ["--set", "colour"], 2, "NAME=VALUE"),
    ],
)
def test_what_it_cannot_do_is_said_and_nothing_is_written(tmp_path, data, options, status, words):
    (tmp_path / "t.csv").write_bytes(data)
    done = run(tmp_path / "t.csv", "--output", tmp_path / "out", *options)
    assert (done.exit_code, words in done.stderr, (tmp_path / "out").exists()) == (status, True, False)

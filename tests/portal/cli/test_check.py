import csv
import io
import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from portal.cli import build_app
from tests.support.environment import clean_environment
from tests.support.files.archives import Raw, raw_zip
from tests.support.files.studies import EXAMPLE, RAW, Study, write_files


def check(*arguments, **options):
    return CliRunner().invoke(
        build_app("check"), ["check", *map(str, arguments)], catch_exceptions=False, **options
    )


def test_a_valid_study_exits_with_0_and_loads_no_web_stack():
    script = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules)); import portal.cli as c; c.main()"
    )
    command = [sys.executable, "-c", script, "check", EXAMPLE]
    done = subprocess.run(command, capture_output=True, text=True, env=clean_environment(), check=False)
    assert (done.returncode, done.stderr) == (0, "")
    assert "Valid: 0 errors" in done.stdout
    assert not {"django", "celery", "rich", "multiprocessing", "openpyxl"} & set(done.stdout.split())


def test_json_is_the_report(tmp_path):
    write_files(Study().set_cell(3, RAW, "raw/watered_2.mzml").files(), tmp_path)
    result = check(tmp_path, "--format", "json")
    report = json.loads(result.stdout)
    assert (result.exit_code, report["valid"], report["counts"]["error"]) == (1, False, 1)
    assert {"file": "study.sdrf.txt", "row": 3, "column": RAW}.items() <= report["findings"][0].items()


def test_text_groups_by_rule(tmp_path):
    archive = tmp_path / "x.zip"
    archive.write_bytes(raw_zip(*(Raw(b"../%d" % number) for number in range(8))))
    text = check(archive).stdout
    assert (text.count("archive.unsafe-path"), text.count("Put all the files"), text.count("../")) == (
        1,
        1,
        5,
    )
    assert "(8 times)" in text
    assert "and 3 more" in text
    assert check(archive, "--all").stdout.count("../") == 8
    assert "\x1b[31m" in check(archive, color=True).stdout
    assert "\x1b" not in check(archive, color=True, env={"NO_COLOR": "1"}).stdout


def test_users_text_stays_text(tmp_path):
    write_files(Study().set_cell(3, RAW, "=[bold]x[/red]\x1b[2J.mzML").files(), tmp_path)
    text = check(tmp_path, color=True).stdout
    assert "=[bold]x[/red]" in text
    assert "\x1b[2J" not in text
    rows = list(csv.DictReader(io.StringIO(check(tmp_path, "--format", "tsv").stdout), delimiter="\t"))
    assert any("[bold]" in row["value"] and row["row"] == "3" for row in rows)
    assert not any(cell.startswith("=") for row in rows for cell in row.values())


def test_metadata_only_and_kind(tmp_path):
    sheets = sorted(EXAMPLE.glob("*.txt"))
    assert check(*sheets).exit_code == 1
    assert check(*sheets, "--metadata-only").exit_code == 0
    assert "tree.other-kind" in check(*sheets, "--kind", "library").stdout


@pytest.mark.parametrize(
    "arguments", [[], ["no/such/path"], [".", "--kind", "poem"], [".", "--format", "xml"]]
)
def test_wrong_usage_exits_with_2(arguments):
    result = check(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")

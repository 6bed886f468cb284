import hashlib
import json

import pytest
from typer.testing import CliRunner

from portal.cli import build_app
from tests.support.files.studies import mzml, write_files, zipped

RUN = mzml("one")


def inspect(path, *options):
    return CliRunner().invoke(build_app("inspect"), ["inspect", str(path), *options], catch_exceptions=False)


def facts(path):
    return json.loads(inspect(path, "--format", "json").stdout)


def test_a_data_file(tmp_path):
    path = write_files({"one.mzML": RUN}, tmp_path) / "one.mzML"
    found = facts(path)
    assert (found["format"], found["size"], found["md5"]) == ("mzML", len(RUN), hashlib.md5(RUN).hexdigest())
    assert found["spectra"] == sum(found["ms_levels"].values()) == RUN.count(b"<spectrum ")
    assert (found["polarities"], found["local_paths"]) == (["positive"], [])
    result = inspect(path)
    assert result.exit_code == 0
    assert found["sha256"] in result.stdout


def test_an_archive_sums_up_its_members(tmp_path):
    path = (
        write_files({"x.zip": zipped({"a.mzML": RUN, "b.mzML": mzml("b", "negative")})}, tmp_path) / "x.zip"
    )
    found = facts(path)
    assert (found["format"], found["polarities"]) == ("zip", ["positive", "negative"])
    assert found["spectra"] == 2 * RUN.count(b"<spectrum ")
    assert [member["path"] for member in found["members"]] == ["a.mzML", "b.mzML"]
    assert "b.mzML" in inspect(path).stdout


def test_a_vendor_folder(tmp_path):
    write_files({"a.raw/_FUNC001.DAT": b"12", "a.raw/_HEADER.TXT": b"3"}, tmp_path)
    found = facts(tmp_path / "a.raw")
    assert (found["format"], found["size"], found["md5"]) == ("folder", 3, None)
    assert "Waters" in found["vendors"][0]


@pytest.mark.parametrize(
    ("name", "data"),
    [("a.mzML", RUN[:-99]), ("a.zip", zipped({"a.mzML": RUN[:-99]})), ("a.zip", zipped({"a": RUN})[:-9])],
    ids=["file", "member", "archive"],
)
def test_damage_exits_with_1(tmp_path, name, data):
    result = inspect(write_files({name: data}, tmp_path) / name)
    assert (result.exit_code, result.stdout.count("Damage")) == (1, 1)

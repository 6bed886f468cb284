import json

from typer.testing import CliRunner

from portal.cli import build_app
from tests.support.files.library import batch, row, two_compounds, write


def run(*arguments):
    return CliRunner().invoke(build_app("library"), ["library", *map(str, arguments)], catch_exceptions=False)


def test_export_writes_the_spectra(tmp_path):
    folder = write(tmp_path / "in", two_compounds())
    assert run("export", folder, "--to", "json", "--output", tmp_path / "out.json").exit_code == 0
    spectra = json.loads((tmp_path / "out.json").read_text())
    assert [spectrum["compound_name"] for spectrum in spectra] == ["Caffeine", "Creatine"]
    assert run("export", folder, "--to", "mgf", "--output", "-").stdout.count("BEGIN IONS") == 2


def test_a_batch_with_errors_leaves_the_output_as_it_was(tmp_path):
    output = tmp_path / "out.mgf"
    output.write_text("earlier")
    result = run("export", write(tmp_path / "in", batch(row(EXTRACTSCAN="9"))), "--to", "mgf", "-o", output)
    assert (result.exit_code, output.read_text()) == (1, "earlier")
    assert "library.scan-missing" in result.output


def test_a_folder_without_a_sheet_is_an_error(tmp_path):
    assert run("export", write(tmp_path, {"a.txt": "a"}), "--to", "mgf", "-o", "-").exit_code == 1


def test_a_source_file_is_never_overwritten(tmp_path):
    folder = write(tmp_path, batch())
    assert run("export", folder, "--to", "mgf", "-o", folder / "run.mgf").exit_code == 2
    assert (folder / "run.mgf").read_text() == batch()["run.mgf"]


def test_the_template_is_not_written_over_a_filled_one(tmp_path):
    assert [run("template", "-o", tmp_path / "batch.xlsx").exit_code for _ in range(2)] == [0, 2]

import gzip
import json
import random
import re
import zipfile

import pytest
from typer.testing import CliRunner

from portal.cli import build_app
from tests.support.environment import ROOT
from tests.support.files.library import PEAKS, batch, mgf, mzml, row, scan, sheet, write
from validators.importable import UnreadableInput
from validators.library.check import check_library
from validators.library.columns import COLUMNS
from validators.library.exports.formats import describe
from validators.library.exports.registry import FORMATS
from validators.library.local import import_into
from validators.library.spectra.build import SpooledPeaks
from validators.library.spectra.subformulas import LOW_SHARE, explain
from validators.offline import check_paths, open_deposit

MSP = (ROOT / "examples/records/standards.msp").read_text()
PEOPLE = {"PI": "Example Lab", "DATACOLLECTOR": "Example Researcher"}
UNSAID = PEOPLE | {"INSTRUMENT": "Orbitrap", "IONSOURCE": "LC-ESI", "IONMODE": "Positive"}


def imported(folder, files, given=UNSAID):
    with open_deposit([write(folder / "in", files)]) as local:
        assert local.kind.name == "library"
        return import_into(local.deposit, folder / "out", given)[0]


def spectra_in(folder):
    with open_deposit([folder]) as local, (folder.parent / "spool").open("w+b") as spool:
        peaks = SpooledPeaks(spool)
        spectra = list(peaks.spectra(check_library(local.deposit, local.findings, peaks).annotations))
        assert not local.findings.errors
        return spectra


def described(folder):
    return [describe(one) | {"file_name": "", "peaks": one.peaks.pairs()} for one in spectra_in(folder)]


def faults(folder):
    return [
        (one.rule, one.column, one.fix) for one in check_paths([folder]).findings if one.severity != "info"
    ]


def test_a_record_keeps_what_a_reference_spectrum_needs(tmp_path):
    summary = imported(tmp_path, {"a.msp": MSP}, PEOPLE | {"INSTRUMENT": "qTof"})
    assert (summary.spectra, summary.peaks, summary.left_over, summary.open_questions) == (
        3,
        15,
        ["COMMENT"],
        [],
    )
    assert faults(tmp_path / "out") == []
    expected = {
        "compound_name": "Caffeine",
        "synonyms": ["1,3,7-Trimethylxanthine"],
        "retention_time": 205.2,
        "column": "Example C18, 2.1 x 100 mm",
        "collision_energy": "35 eV",
        "fragmentation_method": "HCD",
        "ccs": 140.9,
        "instrument": "Orbitrap",
        "instrument_model": "Q Exactive",
        "cas": "58-08-2",
    }
    assert expected.items() <= described(tmp_path / "out")[0].items()


@pytest.mark.parametrize(
    "saved",
    [
        MSP.replace("\n", "\r\n").encode("utf-16"),
        MSP.replace("\n", "\r").encode("utf-8-sig"),
        MSP.rstrip().encode(),
        "Our standards\n\n" + MSP.replace("\n\n", "\n"),
        MSP.replace("\n", "\n\n"),
        re.sub(r"(?m)^([\d.]+)\t(\d+)\n", r"\1 \2; ", MSP).replace("; \n", ";\n\n"),
        re.sub(r"(?m)^([\d.]+)\t(\d+)$", r'\1 \2 "C2H3 1.5/2"', MSP),
        re.sub(r"(?m)^([\d.]+)\t(\d+)$", r"(\1 \2)", MSP),
        re.sub(r"(?m)^(\d+|(?:RETENTIONTIME|PRECURSORMZ|CCS): \d+)\.", r"\1,", MSP),
        re.sub(r"(?m)^[A-Z]+:", lambda name: name[0].title(), MSP),
        re.sub(r"(?m)^(RETENTIONTIME|SMILES|CCS): (.*)$", r'Comments: "\1=\2"', MSP),
    ],
    ids=range(11),
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, saved):
    imported(tmp_path / "clean", {"a.msp": MSP})
    imported(tmp_path / "saved", {"a.txt": saved})
    assert described(tmp_path / "saved/out") == described(tmp_path / "clean/out")


@pytest.mark.parametrize("form", ["msp", "mgf", "massbank"])
@pytest.mark.parametrize("source", ["example", "massbank", "mona-msp", "riken-msp", "gnps-mgf"])
def test_import_export_and_import_again_gives_the_same_library(tmp_path, request, form, source):
    folder = ROOT / "examples/records"
    if source != "example":
        folder = request.getfixturevalue("shared") / "pipelines/library" / source
    imported(tmp_path / "first", {path.name: path.read_bytes() for path in folder.iterdir()})
    export = b"".join(FORMATS[form].write(spectra_in(tmp_path / "first/out")))
    assert not imported(tmp_path / "second", {f"a.{FORMATS[form].extension}": export}, {}).open_questions
    first, second = (described(tmp_path / name / "out") for name in ("first", "second"))
    if form == "massbank":  # Its records must have a licence.
        first = [one | {"source_license": one["source_license"] or "CC0"} for one in first]
    assert second == first


def test_records_that_cannot_be_used_are_reported_and_left_out(tmp_path):
    text = "Name: Empty\nNum Peaks: 0\n\nName: Odd\nNum Peaks: 1\n12 x\n\n" + MSP[:-13]
    summary = imported(tmp_path, {"a.msp": text})
    assert summary.spectra == 2
    assert [(one["line"], one["name"], one["reason"][:22]) for one in summary.left_out] == [
        (1, "Empty", "It has no peaks."),
        (4, "Odd", "Line 6 is not an m/z a"),
        (51, "Citric acid", "It announces 5 peaks b"),
    ]
    with pytest.raises(UnreadableInput, match="row 1: No record can be imported"):
        imported(tmp_path / "none", {"a.msp": text[:26]})


def test_what_no_record_says_is_asked_once_and_a_time_needs_its_unit(tmp_path):
    text = mgf(scan()).replace("SCANS=1", "NAME=Caffeine\nFORMULA=C8H10N4O2\nRETENTION_TIME=90")
    asked = [one.name for one in imported(tmp_path / "a", {"a.mgf": text}, {}).open_questions]
    assert asked == ["PI", "DATACOLLECTOR", "INSTRUMENT", "IONSOURCE", "IONMODE", "RETENTION_TIME_UNIT"]
    imported(
        tmp_path, {"a.mgf.gz": gzip.compress(text.encode())}, UNSAID | {"retention time unit": "Seconds"}
    )
    (one,) = described(tmp_path / "out")
    assert (one["retention_time"], one["adduct"], one["formula"]) == (90, "[M+H]+", "C8H10N4O2")


def test_importing_again_adds_only_what_is_new(tmp_path):
    imported(tmp_path, {"a.msp": MSP.partition("NAME: Citric")[0]})
    edited = (tmp_path / "out/batch.tsv").read_text().replace("Caffeine", "Coffein")
    (tmp_path / "out/batch.tsv").write_text(edited)
    assert imported(tmp_path, {"a.msp": MSP}).imported_before == 2
    assert [one["compound_name"] for one in described(tmp_path / "out")] == [
        "Coffein",
        "Creatine",
        "Citric acid",
    ]


def test_the_command_tells_the_kind_and_warns_of_another_licence(tmp_path):
    write(tmp_path, {"a.msp": MSP.replace("CCS:", "LICENSE: CC BY-NC\nCCS:")})
    (found,) = check_paths([tmp_path / "a.msp"]).findings
    assert "a.msp was recognised (MSP)" in found.message
    words = ["import", str(tmp_path / "a.msp"), "--set", "PI=A", "--set", "DATACOLLECTOR=B", "--output"]
    assert (
        "Warning: Records under CC BY-NC: 1."
        in CliRunner().invoke(build_app(None), [*words, str(tmp_path / "out")]).output
    )
    assert faults(tmp_path / "out") == [("library.licence-differs", "LICENSE", None)]
    again = CliRunner().invoke(build_app(None), [*words, str(tmp_path / "out"), "--format", "json"])
    assert json.loads(again.stdout)["written"] == []
    assert (
        CliRunner().invoke(build_app(None), [*words, str(tmp_path / "b"), "--set", "INSTRUMENT=x"]).exit_code
        == 2
    )


@pytest.mark.parametrize(
    ("column", "text", "found"),
    [
        ("Retention time", "soon", ("library.optional-unreadable", "Retention time", None)),
        ("CCS", "-4", ("library.optional-unreadable", "CCS", None)),
        ("FORMULA", "C7H8N4O2", ("library.identity-differs", "FORMULA", "C8H10N4O2")),
    ],
)
def test_a_wrong_optional_cell_is_a_warning(tmp_path, column, text, found):
    files = batch() | {"batch.tsv": sheet(row() | {column: text}, columns=(*COLUMNS, column))}
    assert faults(write(tmp_path, files)) == [found]


def test_the_data_file_gives_what_the_sheet_does_not(tmp_path):
    terms = '<cvParam accession="MS:1000422" value=""/><cvParam accession="MS:1000045" value="30.0"/>'
    run = mzml(*map(scan, range(1, 40))).replace("<activation/>", f"<activation>{terms}</activation>")
    rows = [
        row(FILENAME="run.mzML", EXTRACTSCAN=n) | {"COLLISION_ENERGY": ce}
        for n, ce in (("2", ""), ("39", "5 V"))
    ]
    write(
        tmp_path / "in", {"run.mzML": run, "batch.tsv": sheet(*rows, columns=(*COLUMNS, "COLLISION_ENERGY"))}
    )
    found = [(one["fragmentation_method"], one["collision_energy"]) for one in described(tmp_path / "in")]
    assert found == [("HCD", "30"), ("HCD", "5 V")]


@pytest.mark.parametrize(
    ("cells", "found"),
    [
        ({"ADDUCT": "M+K"}, ("ADDUCT", "M+H")),
        ({"ADDUCT": "M-H"}, ("ADDUCT", "M+H")),
        ({"EXTRACTSCAN": "2"}, ("EXTRACTSCAN", "4")),
        ({"EXTRACTSCAN": "9"}, ("EXTRACTSCAN", "4")),
    ],
)
def test_what_would_fit_is_offered_as_a_fix(tmp_path, cells, found):
    files = batch(row(**{"EXTRACTSCAN": "4"} | cells), run_mgf=mgf(scan(2, 300.5, PEAKS[:1]), scan(4)))
    assert [one[1:] for one in faults(write(tmp_path, files))] == [found]


def test_a_spectrum_file_alone_is_told_what_is_missing(tmp_path):
    (found,) = check_paths([write(tmp_path, {"run.mgf": mgf(scan())})], "library").findings
    assert "needs: a batch sheet" in found.message


def test_sub_formulas_explain_the_right_compound_and_not_another(tmp_path):
    imported(tmp_path, {"a.msp": MSP})
    caffeine, _, citrate = spectra_in(tmp_path / "out")
    found = explain(caffeine.annotation, caffeine.peaks)
    assert (found.share, found.formulas()[4]) == (1, "C6H8N3O+")
    assert explain(citrate.annotation, citrate.peaks).formulas()[2] == "C5H3O3-"
    assert explain(caffeine.annotation, citrate.peaks).share < LOW_SHARE
    caffeine.annotation.cells["INSTRUMENT"] = "Ion Trap"
    assert explain(caffeine.annotation, caffeine.peaks) is None


def test_sub_formulas_are_those_of_massbank_wherever_they_fit_into_the_precursor(tmp_path, shared):
    records = {
        path.name: path.read_text() for path in sorted((shared / "pipelines/library/massbank").iterdir())
    }
    imported(tmp_path, records)
    differing, count = set(), 0
    for spectrum, text in zip(spectra_in(tmp_path / "out"), records.values(), strict=True):
        ours = explain(spectrum.annotation, spectrum.peaks).formulas()
        for mz, theirs in re.findall(r"(?m)^  ([\d.]+) (C\S+) ", text):
            count += 1
            if ours.get(spectrum.peaks.mz.tolist().index(float(mz))) != theirs:
                differing.add(theirs)
    # RMassBank lets a fragment take up N2 and O, which the precursor does not have, and takes a bare cluster.
    assert (count, differing) == (25, {"C8H5O3+", "C8H10O3S+", "CH5N6OS+", "C12H4N4+"})


def test_massbank_records_have_the_mandatory_tags_in_order(tmp_path):
    imported(tmp_path, {"a.msp": MSP})
    (tmp_path / "a.zip").write_bytes(b"".join(FORMATS["massbank"].write(spectra_in(tmp_path / "out"))))
    text = zipfile.ZipFile(tmp_path / "a.zip").read("XXXXX-Metaboport-000001.txt").decode()
    tags = list(dict.fromkeys(re.findall(r"(?m)^([A-Z$_]+):", text)))
    assert " ".join(tags) == (
        "ACCESSION RECORD_TITLE DATE AUTHORS LICENSE COMMENT CH$NAME CH$COMPOUND_CLASS CH$FORMULA "
        "CH$EXACT_MASS CH$SMILES CH$IUPAC CH$LINK AC$INSTRUMENT AC$INSTRUMENT_TYPE AC$MASS_SPECTROMETRY "
        "AC$CHROMATOGRAPHY AC$ION_MOBILITY MS$FOCUSED_ION PK$SPLASH PK$NUM_PEAK PK$PEAK"
    )
    assert text.endswith("  138.0662 1000.0 999\n  195.0877 380.0 380\n//\n")


@pytest.mark.parametrize("form", ["msp", "mgf", "massbank"])
def test_damaged_records_are_imported_or_refused_and_never_crash(tmp_path, form):
    from validators.library.exports.massbank import record_text

    imported(tmp_path, {"a.msp": MSP})
    spectra = spectra_in(tmp_path / "out")
    texts = (
        map(record_text, spectra) if form == "massbank" else map(bytes.decode, FORMATS[form].write(spectra))
    )
    clean, dice, counts = "".join(texts), random.Random(form), set()
    for number in range(60):
        pieces = re.split(r"([\s:=])", clean)
        for _ in range(12):
            pieces[dice.randrange(len(pieces))] = dice.choice(
                ["", "\n", '"', "1e999", "-1", "[", ";", "é", "9" * 400, ","]
            )
        folder = write(tmp_path / f"{number}/in", {"a.txt": "".join(pieces)})
        with open_deposit([folder], "library") as local:
            try:
                counts.add(import_into(local.deposit, folder.parent / "out", UNSAID)[0].spectra)
            except UnreadableInput:
                continue
        assert not [
            one
            for one in faults(folder.parent / "out")
            if not one[0].startswith(("library.", "table.", "data.", "compound."))
        ]
    assert {2, 3} <= counts

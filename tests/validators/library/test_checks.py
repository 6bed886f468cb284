# ruff: noqa: E501  (the tables read best with one case on each line)
import gzip
from io import BytesIO

import pytest
from openpyxl import load_workbook

from tests.support.files.archives import tarred
from tests.support.files.library import (
    CAFFEINE,
    CREATINE,
    CREATINE_PEAKS,
    NO_STRUCTURE,
    batch,
    mgf,
    mzml,
    row,
    scan,
    sheet,
    write,
)
from validators.library.check import check_library
from validators.library.columns import COLUMNS
from validators.library.exports.template import template_workbook
from validators.offline import check_paths, open_deposit

RUN = {"run.mgf": mgf(scan())}
ALANINE = "InChI=1S/C3H7NO2/c1-2(4)3(5)6/h2H,4H2,1H3,(H,5,6)/t2-/m0/s"
UNIT = {"INSTRUMENT": "Ion Trap"}


def found(folder, files, **options):
    report = check_paths([write(folder, files)], "library", **options)
    return [finding for finding in report.findings if finding.severity != "info"]


def annotations(folder, files):
    with open_deposit([write(folder, files)]) as local:
        return check_library(local.deposit, local.findings).annotations


def in_mzml(*scans, **cells):
    return batch(row(FILENAME="run.mzML", **cells), run_mzML=mzml(*scans))


def without(column):
    return RUN | {"batch.tsv": sheet(row(), columns=[name for name in COLUMNS if name != column])}


def one(**cells):
    return batch(row(**cells))


MISTAKES = [
    ("library.sheet-empty", RUN | {"batch.tsv": sheet()}, None, None, "no rows"),
    ("library.column-missing", without("PI"), 1, "PI", "no column PI"),
    ("library.column-missing", RUN | {"batch.tsv": sheet(row()).replace("ADDUCT", "ADUCT")}, 1, "ADUCT", "ADDUCT?"),
    ("library.column-defaulted", without("GENUS"), 1, "GENUS", "N/A"),
    ("library.column-added", RUN | {"batch.tsv": sheet(row(), columns=[*COLUMNS, "Notes"])}, 1, "Notes", "not read"),
    ("library.column-repeated", RUN | {"batch.tsv": sheet(row(), columns=[*COLUMNS, "PI"])}, 1, "PI", "24"),
    ("library.row-shifted", one(COMPOUND_NAME="Caffeine\tstandard"), 2, None, "beyond"),
    ("library.row-broken", one(COMPOUND_NAME="Caffeine\nstandard"), 2, None, "line 3"),
    ("library.row-stray", RUN | {"batch.tsv": sheet(row()) + "Total\t\t\t195.09\n"}, 3, None, "start it with #"),
    ("library.cell-break", one(COMPOUND_NAME='"Caffeine\nstandard"'), 2, "COMPOUND_NAME", "one line"),
    ("library.cell-too-long", one(GENUS="x" * 10_001), 2, "GENUS", "10,000"),
    ("library.value-missing", one(PI=""), 2, "PI", "blank"),
    ("library.value-missing", one(FILENAME=""), 2, "FILENAME", "blank"),
    ("library.value-defaulted", one(PUBMED=""), 2, "PUBMED", "N/A"),
    ("library.value-not-listed", one(INSTRUMENT="Orbitarp"), 2, "INSTRUMENT", "mean Orbitrap?"),
    ("library.value-not-listed", one(IONMODE="both"), 2, "IONMODE", "Negative"),
    ("library.number-invalid", one(MOLECULEMASS="195 Da"), 2, "MOLECULEMASS", "no mass"),
    ("library.number-invalid", one(CHARGE="1.5"), 2, "CHARGE", "no charge"),
    ("library.sequence-unexpected", one(SEQ="GAG"), 2, "SEQ", "peptide"),
    ("library.quality-undefined", one(LIBQUALITY="4"), 2, "LIBQUALITY", "3"),
    ("library.file-name", {"batch.tsv": sheet(row(FILENAME="a b.mgf")), "a b.mgf": mgf(scan())}, 2, "FILENAME", "a b"),
    ("library.file-missing", batch(row(FILENAME="run.raw"), row(FILENAME="run.raw")), 2, "FILENAME", "mean run.mgf?"),
    ("library.file-ambiguous", {"batch.tsv": sheet(row()), "a/run.mgf": mgf(scan()), "b/run.mgf": mgf(scan(2))}, 2, "FILENAME", "b/run.mgf"),
    ("library.file-format", batch(row(FILENAME="run.txt"), run_txt="110.1 5\n"), 2, "FILENAME", "msconvert"),
    ("library.scan-missing", one(EXTRACTSCAN="7"), 2, "EXTRACTSCAN", "Scan 1 would fit"),
    ("library.scan-ambiguous", batch(run_mgf=mgf(scan(), scan())), 2, "EXTRACTSCAN", "2 spectra"),
    ("library.scan-empty", in_mzml(scan(peaks=[])), 2, "EXTRACTSCAN", "no peaks"),
    ("library.scan-empty", batch(run_mgf=mgf(scan(peaks=[(100, 0)]))), 2, "EXTRACTSCAN", "no peaks"),
    ("library.scan-not-fragments", in_mzml(scan(1, None, level=1), scan(2)), 2, "EXTRACTSCAN", "Scan 2 would"),
    ("library.smiles-invalid", one(SMILES="CN1C=NC"), 2, "SMILES", "ring"),
    ("library.inchi-invalid", one(INCHI="InChI=1S/C8H10N4O2/c1-10-4-("), 2, "INCHI", CAFFEINE["INCHI"]),
    ("library.inchi-invalid", one(INCHI="RYYVLZVUVIJVGH-UHFFFAOYSA-N"), 2, "INCHI", "InChIKey"),
    ("library.inchi-dragged", batch(row(SMILES="N/A", INCHI=ALANINE + "3"), run_mgf=mgf(scan(1, 90.055))), 2, "INCHI", "/s3"),
    ("library.structures-differ", one(SMILES="CCO"), 2, "INCHI", "C2H6O"),
    ("library.exact-mass-mismatch", one(EXACTMASS="194.19"), 2, "EXACTMASS", "average"),
    ("library.exact-mass-mismatch", one(EXACTMASS="195.0877"), 2, "EXACTMASS", "m/z of M+H"),
    ("library.exact-mass-mismatch", one(SMILES="CCO", INCHI="N/A", EXACTMASS="194.0804"), 2, "EXACTMASS", "C2H6O"),
    ("library.adduct-unreadable", one(ADDUCT="protonated"), 2, "ADDUCT", "start with M"),
    ("library.adduct-mode-mismatch", one(ADDUCT="M-H"), 2, "ADDUCT", "M+H would fit"),
    ("library.polarity-mismatch", in_mzml(scan(1, 193.0731, polarity=-1), ADDUCT="M-H"), 2, "IONMODE", "negative"),
    ("library.charge-mismatch", one(CHARGE="2"), 2, "CHARGE", "charge 1"),
    ("library.charge-mismatch", one(CHARGE="-1"), 2, "CHARGE", "Positive"),
    ("library.charge-mismatch", in_mzml(scan(charge=2)), 2, "CHARGE", "file gives"),
    ("library.precursor-mismatch", in_mzml(scan(1, 217.0696)), 2, "ADDUCT", "M+Na would fit"),
    ("library.precursor-mismatch", in_mzml(scan(1, 263.05), scan(2), scan(9)), 2, "EXTRACTSCAN", "Scan 2 would"),
    ("library.precursor-mismatch", in_mzml(scan(1, 196.091)), 2, "ADDUCT", "carbon-13"),
    ("library.precursor-mismatch", in_mzml(scan(1, 195.3123)), 2, "ADDUCT", "195.0877"),
    ("library.precursor-mismatch", in_mzml(scan(1, 217.0696), EXACTMASS="194.0804", **NO_STRUCTURE), 2, "ADDUCT", "M+Na"),
    ("library.stated-precursor-mismatch", one(MOLECULEMASS="194.0804"), 2, "MOLECULEMASS", "neutral mass"),
    ("library.stated-precursor-mismatch", one(MOLECULEMASS="300.1", **NO_STRUCTURE), 2, "MOLECULEMASS", "195.0877"),
    ("library.precursor-unknown", in_mzml(scan(1, None)), 2, "MOLECULEMASS", "195.0877 is used"),
    ("library.cas-doubtful", one(CASNUMBER="1958-08-02"), 2, "CASNUMBER", "58-08-2"),
    ("library.pubmed-doubtful", one(PUBMED="10.1000/182"), 2, "PUBMED", "DOI"),
    ("library.row-duplicate", batch(row(), row()), 3, "EXTRACTSCAN", "row 2"),
    ("library.spectrum-duplicate", batch(row(), row(EXTRACTSCAN="2"), run_mgf=mgf(scan(), scan(2))), 3, "EXTRACTSCAN", "row 2"),
]  # fmt: skip


@pytest.mark.parametrize(("rule", "files", "line", "column", "says"), MISTAKES, ids=[m[0] for m in MISTAKES])
def test_one_mistake_gives_one_finding(tmp_path, rule, files, line, column, says):
    findings = found(tmp_path, files)
    assert [(f.rule, f.row, f.column) for f in findings] == [(rule, line, column)]
    assert says in findings[0].message + findings[0].hint


@pytest.mark.parametrize(
    ("rule", "files"),
    [
        ("library.small-batch", batch()),
        ("library.gold-needs-leave", one(LIBQUALITY="gold")),
        ("library.structure-absent", one(**NO_STRUCTURE)),
        ("library.file-unused", batch() | {"other.mgf": mgf(scan(2))}),
        ("library.scan-by-position", batch(run_mgf=mgf(scan(None)))),
    ],
)
def test_advice(tmp_path, rule, files):
    report = check_paths([write(tmp_path, files)])
    assert {(f.rule, f.severity) for f in report.findings} == {
        (rule, "info"),
        ("library.small-batch", "info"),
    }


SOUND = {
    "letter case": one(INSTRUMENT="ORBITRAP", ACQUISITION="commercial", IONMODE="pos", SEQ="*.*"),
    "full-width letters": one(IONSOURCE="ＥＳＩ"),
    "windows": RUN | {"batch.tsv": sheet(row()).replace("\n", "\r\n").encode("utf-16")},
    "column order": RUN | {"batch.tsv": sheet(row(), columns=sorted(COLUMNS))},
    "folders": one(FILENAME="MSV000000001/peak/run.mgf"),
    "gzip": {"batch.tsv": sheet(row(FILENAME="run.mzML")), "run.mzML.gz": gzip.compress(mzml(scan()).encode())},
    "numbers from a spreadsheet": one(EXTRACTSCAN="1.0", CHARGE="1+", LIBQUALITY="3.0", PUBMED="123.0"),
    "cut digits": one(MOLECULEMASS="195,08", EXACTMASS="194"),
    "unit resolution": in_mzml(scan(1, 195.3123), **UNIT),
    "rounded precursor": in_mzml(scan(1, 195.1)),
    "salt": one(SMILES=CAFFEINE["SMILES"] + ".Cl"),
    "cation": in_mzml(scan(1, 104.107), SMILES="C[N+](C)(C)CCO", INCHI="N/A", ADDUCT="M+"),
    "generic structure": one(SMILES="*C(O)=O", INCHI="N/A"),
    "negative": in_mzml(scan(1, 193.0731, polarity=-1), ADDUCT="[M-H]-", IONMODE="Negative", CHARGE="1"),
    "electron ionisation": in_mzml(scan(1, None, level=1), IONSOURCE="EI", ADDUCT="M+"),
    "native id": in_mzml(scan(native_id="function=2 process=0 scan=5"), EXTRACTSCAN="function=2 process=0 scan=5"),
}  # fmt: skip


@pytest.mark.parametrize("name", SOUND)
def test_what_has_one_plain_meaning_passes(tmp_path, name):
    assert found(tmp_path, SOUND[name]) == []
    assert len(annotations(tmp_path, SOUND[name])) == 1


@pytest.mark.parametrize(
    ("native_id", "number"),
    [
        ("controllerType=0 controllerNumber=1 scan={}", "41"),
        ("scanId={}", "41"),
        ("function=2 process=0 scan={}", "41"),
        ("function={} process=0 scan=1", "2"),
        ("sample=1 period=1 cycle=9 experiment={}", "2"),
        ("file=spectrum_{}", "2"),
    ],
    ids=["thermo", "agilent", "waters", "waters with repeats", "sciex", "bruker"],
)
def test_each_vendors_scan_is_found_by_number_and_by_native_id(tmp_path, native_id, number):
    scans = scan(1, 300.1, native_id=native_id.format(40)), scan(native_id=native_id.format(41))
    for cell in (number, native_id.format(41)):
        [entry] = annotations(tmp_path, in_mzml(*scans, EXTRACTSCAN=cell))
        assert (entry.position, entry.precursor_fits) == (2, True)


def test_a_batch_may_come_in_an_archive(tmp_path):
    archive = tarred({f"batch/{name}": text.encode() for name, text in batch().items()}, "gz")
    assert [entry.precursor_mz for entry in annotations(tmp_path, {"batch.tar.gz": archive})] == [195.0877]


def test_fifty_spectra_need_no_advice(tmp_path):
    numbers = range(1, 51)
    scans = (scan(number, peaks=[(50 + number, 1)]) for number in numbers)
    files = batch(*(row(EXTRACTSCAN=str(number)) for number in numbers), run_mgf=mgf(*scans))
    assert check_paths([write(tmp_path, files)]).findings == []


def test_zero_takes_mass_and_charge_from_the_file(tmp_path):
    [entry] = annotations(tmp_path, in_mzml(scan(1, 98.0475, charge=2), ADDUCT="M+2H", SMILES="N/A"))
    assert (entry.precursor_mz, entry.charge, entry.adduct) == (98.0475, 2, "[M+2H]2+")
    assert (entry.formula, entry.exact_mass, entry.precursor_fits) == ("C8H10N4O2", 194.080376, True)
    assert entry.smiles == "Cn1c(=O)c2c(ncn2C)n(C)c1=O"


def test_each_batch_finds_the_file_beside_it(tmp_path):
    files = {f"first/{name}": content for name, content in batch().items()}
    later = batch(row(**CREATINE), run_mgf=mgf(scan(1, 132.0768, CREATINE_PEAKS)))
    files |= {f"second/{name}": content for name, content in later.items()}
    assert found(tmp_path, files) == []
    assert [entry.precursor_mz for entry in annotations(tmp_path, files)] == [195.0877, 132.0768]


@pytest.mark.parametrize("content", ["", "<html><body>Sign in</body></html>", mzml(scan())[:300]])
def test_a_faulty_file_is_reported_once(tmp_path, content):
    findings = found(tmp_path, batch(row(FILENAME="run.mzML"), run_mzML=content))
    assert [(f.file, f.severity) for f in findings] == [("run.mzML", "error")]


def test_the_sheet_alone_is_still_checked(tmp_path):
    files = {"batch.tsv": sheet(row(MOLECULEMASS="217.0696"), row(EXTRACTSCAN="1-3"))}
    error, warning = found(tmp_path, files, metadata_only=True)
    assert (error.rule, error.row) == ("library.number-invalid", 3)
    assert "M+Na" in warning.hint


def test_offered_fixes_fix_the_row(tmp_path):
    cells = row(PUBMED="", CASNUMBER="8/2/1958", EXACTMASS="194.19", MOLECULEMASS="194.0804", LIBQUALITY="4")
    findings = found(tmp_path, batch(cells))
    assert len(findings) == 5
    assert found(tmp_path, batch(cells | {list(COLUMNS)[f.column_number - 1]: f.fix for f in findings})) == []


def test_the_filled_template_is_valid(tmp_path):
    workbook = load_workbook(BytesIO(template_workbook()))
    lists = [
        rule.formula1 for rule in workbook["Batch"].data_validations.dataValidation if rule.type == "list"
    ]
    assert '"Positive,Negative"' in lists
    workbook["Batch"].append(list(row().values()))
    workbook.save(tmp_path / "batch.xlsx")
    assert found(tmp_path, RUN) == []
    assert [entry.sheet_name for entry in annotations(tmp_path, RUN)] == ["Batch"]


def test_the_example_is_valid(request):
    report = check_paths([request.config.rootpath / "examples/library"])
    assert (report.kind, report.counts["error"], report.counts["warning"]) == ("library", 0, 0)


@pytest.mark.parametrize(
    ("name", "spectra", "errors"),
    [
        ("Template.xlsx", 1, 0),
        ("sarcophyton.tsv", 35, 0),
        ("library_batch_full_test.tsv", 83, 0),
        ("GNPS00002_output_batch.tsv", 42, 0),
        ("GNPS00003_output_batch.tsv", 37, 0),
        ("bile_acid_ref_failure.tsv", 179, 2),
    ],
)
def test_real_sheets(shared, name, spectra, errors):
    report = check_paths([shared / "real/spectra/sheets" / name], metadata_only=True)
    assert (report.summary["spectra"], report.counts["error"]) == (spectra, errors)

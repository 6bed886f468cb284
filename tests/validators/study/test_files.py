import pytest

from tests.support.files.studies import RAW, RAW_MD5, Study, faults, md5, mzml, only_fault, zipped
from validators.study.files.names import safe_path
from validators.study.files.near_misses import guess_targets

RUN = mzml("other")
OF_NO_MAKER = "Built in the lab"
BRUKER = {"acqus": b"##TITLE= Parameter file\n", "fid": b"\0\1\2\3" * 64, "pdata/1/proc s": b"##TITLE=\n"}


def inside(folder, files):
    return {f"{folder}/{path}": data + folder.encode() for path, data in files.items()}


@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("a.mzML", {"deep/down/a.mzML": RUN}),
        ("down/a.mzML", {"deep/down/a.mzML": RUN}),
        ("./raw/a.mzML", {"raw/a.mzML": RUN}),
        ("raw\\a.mzML", {"raw/a.mzML": RUN}),
        ("raw/run/", {"raw/run/a.mzML": RUN}),
        ("raw/10", inside("raw/10", BRUKER)),
        ("10/", inside("raw/10", BRUKER)),
        ("raw/a.zip", {"raw/a.zip": zipped({"odd name.mzML": RUN, "watered_1.mzML": mzml("b")})}),
        (
            "a.wiff",
            {"raw/a.wiff": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "raw/a.wiff.scan": b"\0scan"},
        ),
    ],
)
def test_names_that_resolve(name, files):
    found = faults(Study().set_raw(3, name, files, instrument=OF_NO_MAKER).check())
    assert [finding for finding in found if not finding.rule.startswith("data.")] == []


@pytest.mark.parametrize(
    ("name", "uploaded", "fix"),
    [
        ("raw/A.MZML", "raw/a.mzML", "raw/a.mzML"),
        ("raw/a.mzML", "a.mzML", "a.mzML"),
        ("C:\\Data\\a.mzML", "raw/a.mzML", "raw/a.mzML"),
        ("raw/run 2.mzML", "raw/run_2.mzML", "raw/run_2.mzML"),
        ("run_2", "raw/run_02.mzML", "raw/run_02.mzML"),
        ("raw/smaple_2.mzML", "raw/sample_2.mzML", "raw/sample_2.mzML"),
        ("raw/sample_5.mzML", "raw/sample_6.mzML", None),
    ],
)
def test_a_near_miss_is_one_finding_and_a_fix_where_certain(name, uploaded, fix):
    finding = only_fault(Study().set_raw(3, name, {uploaded: RUN}).check(), "sdrf.file-missing")
    assert (finding.row, finding.column, finding.value, finding.fix) == (3, RAW, name, fix)
    assert finding.hint == f"Did you mean {uploaded}?"


def test_the_file_of_another_row_is_not_suggested():
    finding = only_fault(Study().set_raw(3, "raw/watered_2.mzML", {}).check(), "sdrf.file-missing")
    assert "Did you mean" not in finding.hint


def test_ten_thousand_names_in_the_wrong_folder_each_get_their_fix():
    spare = [f"data/S{number}.mzML" for number in range(10_000)]
    guesses = guess_targets([path.replace("data/", "raw/") for path in spare], spare, [])
    assert [guess.target for guess in guesses.values() if guess.certain] == spare


@pytest.mark.parametrize(
    ("name", "files", "rule"),
    [
        ("a.mzML", {"pos/a.mzML": RUN, "neg/a.mzML": mzml("b")}, "sdrf.file-ambiguous"),
        ("a.mzML; b.mzML", {"a.mzML": RUN, "b.mzML": mzml("b")}, "sdrf.several-files"),
        ("a.mzML b.mzML", {"a.mzML": RUN, "b.mzML": mzml("b")}, "sdrf.several-files"),
        ("raw/a (1).mzML", {"raw/a (1).mzML": RUN}, "sdrf.file-name-characters"),
        ("a.mzML", {"my runs/a.mzML": RUN}, "study.file-name-characters"),
        ("b/watered_1.mzML", {"b/watered_1.mzML": RUN}, "study.file-name-repeated"),
        ("a.mzML", {"a.mzML": RUN, "raw/spare.mzML": mzml("b")}, "study.file-unnamed"),
        ("raw/10/fid", inside("raw/10", BRUKER), "sdrf.file-inside-folder"),
        ("a.pdf", {"a.pdf": b"%PDF-1.4\n"}, "sdrf.extension-unsuited"),
        ("a.zip", {"a.zip": zipped({"a.mzML": mzml("a", "negative")})}, "sdrf.polarity-differs"),
    ],
)
def test_one_mistake_gives_one_finding(name, files, rule):
    only_fault(Study().set_raw(3, name, files, instrument=OF_NO_MAKER).check(), rule)


def test_an_unnamed_vendor_folder_is_one_finding_and_notes_are_none():
    study = Study()
    study.data |= inside("raw/10", BRUKER) | {"README.md": b"Hello", ".hidden note": b"x"}
    assert only_fault(study.check(), "study.file-unnamed").file == "raw/10"


def test_nmr_columns_may_name_the_parts_of_each_experiment():
    study = Study().set_raw(2, "a/10/", inside("a/10", BRUKER), instrument=OF_NO_MAKER)
    study.set_raw(3, "b/10/", inside("b/10", BRUKER), instrument=OF_NO_MAKER)
    study.add_column("Free Induction Decay Data File", after=RAW_MD5)
    study.set_cell(2, "Free Induction Decay Data File", "fid").set_cell(
        3, "Free Induction Decay Data File", "b/10/fid"
    )
    assert faults(study.check()) == []


def test_processed_data_without_raw_data():
    study = Study().set_raw(3, "", {"peaks.txt": b"1\n"}).set_cell(3, "Processed Data File", "peaks.txt")
    assert only_fault(study.check(), "sdrf.processed-without-raw").row == 3


def test_a_named_maf_that_is_none():
    study = Study().set_cell(3, "Metabolite Assignment File", "peaks.txt")
    study.data["peaks.txt"] = b"name\tarea\nproline\t5\n"
    assert only_fault(study.check(), "sdrf.not-a-maf").row == 3


@pytest.mark.parametrize(
    ("text", "rule"), [("0" * 32, "sdrf.md5-differs"), ("1.2E+31", "sdrf.md5-malformed")]
)
def test_a_wrong_sum(text, rule):
    finding = only_fault(Study().set_cell(3, RAW_MD5, text).check(), rule)
    assert (finding.row, finding.column) == (3, RAW_MD5)


def test_a_sum_in_capitals_fits():
    study = Study()
    assert faults(study.set_cell(2, RAW_MD5, md5(study.data["raw/watered_1.mzML"]).upper()).check()) == []


def test_two_sums_for_one_absent_file():
    study = Study().set_cell(3, RAW, "raw/watered_1.mzML")
    study.data.clear()
    assert only_fault(study.check(metadata_only=True), "sdrf.md5-conflict").row == 3


def test_no_sums_is_only_a_note():
    report = Study().remove_column(RAW_MD5).check()
    assert faults(report) == []
    assert "sdrf.md5-absent" in {finding.rule for finding in report.findings}


@pytest.mark.parametrize(
    ("path", "line"),
    [
        ("sums.md5", "{}  raw/watered_1.mzML"),
        ("md5sum.txt", "{} *./raw/watered_1.mzML"),
        ("raw/sums.md5", "MD5 (watered_1.mzML) = {}"),
        ("sums.md5", "{}  /data/march/raw/watered_1.mzML"),
        ("raw/watered_1.mzML.md5", "{}"),
    ],
)
def test_lists_of_checksums(path, line):
    study = Study()
    study.data[path] = line.format(md5(study.data["raw/watered_1.mzML"])).encode() + b"\n"
    assert faults(study.check()) == []
    study.data[path] = line.format("a" * 32).encode() + b"\n"
    finding = only_fault(study.check(), "checksums.md5-differs")
    assert (finding.file, finding.row) == (path, 1)


@pytest.mark.parametrize(
    ("line", "rule"),
    [("a" * 32 + "  gone.mzML", "checksums.file-absent"), ("oops", "checksums.line-unreadable")],
)
def test_a_doubtful_line_in_a_list(line, rule):
    study = Study()
    study.data["sums.md5"] = line.encode() + b"\n"
    only_fault(study.check(), rule)


@pytest.mark.parametrize(
    ("path", "safe"),
    [("raw/Probe ä (1).raw", "raw/Probe_a_1.raw"), ("a b/c+d.d", "a_b/c_d.d"), ("葉.raw", "_.raw")],
)
def test_safe_paths(path, safe):
    assert safe_path(path) == safe


@pytest.mark.parametrize(
    ("folder", "parts", "is_whole"),
    [
        ("raw/10", {"pdata/1/1r": b"1", "pdata/1/procs": b"2"}, False),
        (
            "raw/a.raw",
            {"_HEADER.TXT": b"1", "_FUNCTNS.INF": b"2", "_FUNC001.IDX": b"3", "_FUNC001.DAT": b""},
            False,
        ),
        ("raw/0_A1/1/1SLin", {"fid": b"1", "acqu": b"2"}, True),
    ],
)
def test_a_vendor_folder_needs_its_measurement(folder, parts, is_whole):
    files = {f"{folder}/{name}": data for name, data in parts.items()}
    found = faults(Study().set_raw(2, f"{folder}/", files, instrument=OF_NO_MAKER).check())
    assert [finding.file for finding in found] == ([] if is_whole else [folder])

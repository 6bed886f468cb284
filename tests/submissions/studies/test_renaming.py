from submissions.sheets.services import apply_fixes
from tests.support.files.studies import Study, faults, mzml, zipped
from tests.support.in_process.portal import make_draft, settle

RULE = "sdrf.file-name-characters"


def test_one_click_fixes_the_names_in_the_sdrf_and_of_the_files(researcher):
    study = Study().set_raw(2, "run (1).mzML", {"my runs/run (1).mzML": mzml("a")})
    study.set_raw(
        3,
        "raw/Probe ä.wiff",
        {"raw/Probe ä.wiff": b"\1\0\2", "raw/Probe ä.wiff.scan": b"\3\0"},
        instrument="TripleTOF 5600",
    )
    study.set_raw(
        4,
        "raw/run 3.d/",
        {"raw/run 3.d/DATA.MS": b"\4\0", "raw/run 3.d/my method.txt": b"x"},
        instrument="Agilent 5977",
    )
    version = make_draft(researcher, files={"study.zip": zipped(study.files())})
    assert apply_fixes(researcher, version, revision=version.revision, rule=RULE) == 3
    assert faults(settle(version)) == []
    renamed = {"my_runs/run_1.mzML", "raw/Probe_a.wiff.scan", "raw/run_3.d/my method.txt"}
    assert renamed < set(version.files.values_list("path", flat=True))


def test_no_name_is_offered_that_another_file_has_or_would_get():
    study = Study()
    for row, name in ((2, "raw/a 1.mzML"), (3, "raw/a(1).mzML"), (4, "raw/drought 3.mzML")):
        study.set_raw(row, name, {name: mzml(str(row))})
    found = faults(study.check())
    assert [(finding.rule, finding.fix) for finding in found] == [(RULE, None)] * 3

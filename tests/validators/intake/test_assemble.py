from itertools import permutations

import pytest

from tests.support.files.archives import Raw, assembled, raw_zip, tarred
from tests.support.files.studies import Study, zipped
from validators.deposit import Origin
from validators.limits import Limits
from validators.report import Place

SDRF = "study.sdrf.txt"
STUDY = Study().files()
SHEETS = {path: data for path, data in STUDY.items() if "/" not in path}
DATA = {path: data for path, data in STUDY.items() if "/" in path}
FIXED = STUDY[SDRF] + b"\n"
PER_SAMPLE = Study().set_raw(2, "raw/S1.zip", {}).set_raw(3, "S2.zip", {}).files()[SDRF]


def under(folder, files):
    return {folder + path: data for path, data in files.items()}


def rules(findings):
    return [finding.rule for finding in findings]


@pytest.mark.parametrize("top", ["", "coffee/", "2024/coffee/final/"])
@pytest.mark.parametrize("packed", [True, False])
@pytest.mark.parametrize("full_path", [True, False])
def test_the_top_folder_is_dropped_and_a_fixed_sheet_replaces_the_old(top, packed, full_path):
    uploads = [("c.zip", zipped(under(top, STUDY)))] if packed else list(under(top, STUDY).items())
    deposit, findings = assembled(*uploads, (top + SDRF if full_path else SDRF, FIXED))
    assert (set(deposit.files), rules(findings)) == (set(STUDY), [])
    assert deposit.files[SDRF].facts.size == len(FIXED)
    assert [origin.upload for origin in deposit.files[SDRF].origins][:1] == [str(len(uploads))]
    assert len(deposit.files[SDRF].origins) == 2
    assert {table.file: table.role for table in deposit.tables}[SDRF] == "sdrf"


@pytest.mark.parametrize("packed", [True, False])
@pytest.mark.parametrize("again", ["meta/", "coffee/meta/"])
def test_a_folder_of_sheets_beside_the_data_stays_and_can_be_fixed(packed, again):
    tree = under("meta/", SHEETS) | DATA
    uploads = [("c.zip", zipped(under("coffee/", tree)))] if packed else under("coffee/", tree).items()
    deposit, _ = assembled(*uploads, (again + SDRF, FIXED))
    assert set(deposit.files) == set(tree)
    assert deposit.files["meta/" + SDRF].facts.size == len(FIXED)


def test_folders_without_sheets_stay():
    deposit, _ = assembled(*SHEETS.items(), ("raw.zip", zipped(DATA)), ("x/y.zip", zipped({"a.raw/b": b"1"})))
    assert set(deposit.files) == {*STUDY, "x/a.raw/b"}


def test_the_parts_of_a_split_download_share_their_top():
    parts = [("1.zip", zipped(under("coffee/", SHEETS))), ("2.zip", zipped(under("coffee/", DATA)))]
    for order in permutations(parts):
        assert set(assembled(*order)[0].files) == set(STUDY)


def test_a_note_beside_the_top_folder_does_not_keep_it():
    files = under("coffee/", STUDY) | {"notes.txt": b"1", "README.md": b"2", "coffee/README.md": b"3"}
    deposit, findings = assembled(("c.zip", zipped(files)))
    assert (set(deposit.files), rules(findings)) == ({*STUDY, "notes.txt", "README.md"}, [])


def test_dropping_a_top_never_makes_two_files_one():
    for files in (under("a/", SHEETS) | under("b/", SHEETS), under("a/", SHEETS) | {"x": b"1", "a/x": b"2"}):
        assert set(assembled(("c.zip", zipped(files)))[0].files) == set(files)
    days = under("a/", SHEETS) | under("b/", SHEETS)
    assert set(assembled(*days.items())[0].files) == set(days)


def test_removing_the_sheets_of_an_archive_moves_no_other_file():
    removed = under("coffee/", SHEETS)
    deposit, _ = assembled(("c.zip", zipped(under("coffee/", STUDY))), *SHEETS.items(), removed=removed)
    assert set(deposit.files) == set(STUDY)
    assert deposit.files[SDRF].origins == [Origin("2", "")]


@pytest.mark.parametrize("sheet", [(SDRF, PER_SAMPLE), ("meta.zip", zipped({"meta/" + SDRF: PER_SAMPLE}))])
def test_a_named_archive_stays_one_file_in_any_order(sheet):
    first = ("raw/S1.zip", zipped({"acqus": b"1", "old/" + SDRF: STUDY[SDRF]}))
    second = ("all.tar", tarred({"raw/S2.zip": zipped({"acqus": b"2"})}))
    for order in permutations([sheet, first, second]):
        deposit, findings = assembled(*order)
        assert (set(deposit.files), rules(findings)) == ({SDRF, "raw/S1.zip", "raw/S2.zip"}, [])
        assert [table.file for table in deposit.tables] == [SDRF]
        (member,) = deposit.files["raw/S2.zip"].members
        assert (member.path, member.origins[0].member) == ("acqus", "raw/S2.zip/acqus")


def test_a_sheet_cannot_hide_itself_by_naming_its_archive():
    assert set(assembled(("S2.zip", zipped({SDRF: PER_SAMPLE})))[0].files) == {SDRF}


def test_an_archive_may_hold_its_namesake():
    assert set(assembled(("a.zip", zipped({"a.zip": zipped(STUDY)})))[0].files) == set(STUDY)


def test_a_named_archive_is_still_tested_for_damage():
    inner = raw_zip(Raw(b"fid", crc=1))
    deposit, findings = assembled((SDRF, PER_SAMPLE), ("S2.zip", zipped({"inner.zip": inner})))
    assert [(f.rule, f.file, f.value) for f in findings] == [("archive.damaged", "S2.zip", "inner.zip/fid")]
    assert not deposit.incomplete


def test_damage_excuses_absent_files_until_it_is_waived():
    upload = ("x.zip", raw_zip(Raw(b"fid", crc=1)))
    assert assembled(upload)[0].incomplete
    assert not assembled(upload, waivers=[("archive.damaged", "fid")])[0].incomplete


def test_an_archive_uploaded_again_replaces_all_of_the_old_one():
    old = raw_zip(Raw(b"gone"), Raw(b"../bad"))
    for before in (("x.zip", old), ("outer.zip", zipped({"x.zip": old}))):
        deposit, findings = assembled(before, ("x.zip", zipped({"new": b"1"})))
        assert (set(deposit.files), rules(findings)) == ({"new"}, [])


@pytest.mark.parametrize(
    ("name", "loose", "packed"),
    [("a", b"1", b"2"), ("a.zip", zipped(SHEETS), zipped(DATA))],
    ids=["file", "archive"],
)
def test_an_older_loose_file_wins_with_a_warning(name, loose, packed):
    assert rules(assembled((name, loose), ("x.zip", zipped({name: packed})))[1]) == ["tree.shadowed"]
    assert rules(assembled((name, loose), ("x.zip", zipped({name: loose})))[1]) == []


def test_two_archives_that_disagree_are_one_finding_until_loose_files_settle_it():
    archives = [(f"{n}.zip", zipped({"same": b"0", "a": n.encode(), "b": n.encode()})) for n in "12"]
    deposit, findings = assembled(*archives)
    assert [(f.rule, f.file, f.value) for f in findings] == [("tree.conflict", "2.zip", "a")]
    assert deposit.files["same"].origins == [Origin("1", "same"), Origin("0", "same")]
    assert rules(assembled(*archives, ("a", b"3"), ("b", b"3"))[1]) == []


def test_a_file_and_a_folder_of_one_name():
    assert rules(assembled(("raw", b"1"), ("raw/a", b"2"))[1]) == ["tree.file-and-folder"]


def test_removing_a_nested_archive_takes_its_files_and_problems():
    data = zipped({"a": b"1", "b": b"2", "in/x.zip": raw_zip(Raw(b"c"), Raw(b"../d"))})
    deposit, findings = assembled(("x.zip", data), ("raw/.DS_Store", b"1"), removed=["a", "in/x.zip"])
    assert (set(deposit.files), rules(findings)) == ({"b"}, [])


def test_stored_tables_are_asked_for_once_and_get_their_final_path():
    asked = []

    def load_tables(entry, parse):
        asked.append(entry.origins[0])
        (table,) = parse()
        table.rows.append(["edited"])
        return [table]

    deposit, _ = assembled(("c/" + SDRF, STUDY[SDRF]), ("c/raw.zip", zipped(DATA)), load_tables=load_tables)
    assert asked == [Origin("0", "")]
    assert (deposit.tables[0].place(), deposit.tables[0].rows[-1]) == (Place(SDRF), ["edited"])


def test_the_name_gives_a_role_only_where_the_content_gives_none():
    deposit, _ = assembled(
        ("a.idf.txt", b"nothing known"), ("b.idf.txt", STUDY[SDRF]), ("README.txt", STUDY[SDRF])
    )
    assert [(table.file, table.role) for table in deposit.tables] == [
        ("a.idf.txt", "idf"),
        ("b.idf.txt", "sdrf"),
    ]


def test_a_sheet_that_cannot_be_read_is_reported_once():
    deposit, findings = assembled(
        (SDRF, STUDY[SDRF]), ("raw.zip", zipped(DATA)), limits=Limits(table_cells=20)
    )
    assert (deposit.unreadable, deposit.tables, [f.file for f in findings]) == ({SDRF: "sdrf"}, [], [SDRF])


def test_uploads_that_break_a_limit_only_together():
    assert rules(assembled(("a", b"1"), ("b", b"2"), limits=Limits(members=1))[1]) == ["limit.members"]


def test_scans_come_from_the_store():
    deposit, _ = assembled(*STUDY.items())
    run = deposit.files["raw/watered_1.mzML"]
    assert len(deposit.scans(run)) == run.facts.spectra > 0
    assert not deposit.scans(deposit.files[SDRF])

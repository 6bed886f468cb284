"""E-mail addresses in files that are published byte for byte."""

import pytest

from tests.support.files.studies import CONTACT, Study, faults, mzml, zipped
from validators.datafiles.stream.addresses import AddressSearch
from validators.tables.write import dump_rows, write_workbook

RULE = "data.email-address"


def warned(study):
    return {finding.file: finding.message for finding in faults(study.check()) if finding.rule == RULE}


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("README.md", f"Ask {CONTACT}.".encode()),
        ("plates.csv", f"plate,owner\n1,{CONTACT}\n".encode("utf-16")),
        ("plates.xlsx", write_workbook({"Plates": [["owner"], *[["x"]] * 100, [CONTACT]]})),
        ("extra.mzML", mzml("extra").replace(b"<fileContent>", f"<!-- {CONTACT} --><fileContent>".encode())),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_file_with_an_address_is_named(name, data):
    study = Study()
    study.data[name] = data
    assert warned(study) == {name: f"Publishing {name} would make this public: {CONTACT}."}


def test_an_idf_in_an_archive_that_stays_whole_is_named():
    study = Study()
    archive = zipped({"run.mzML": mzml("other"), "study.idf.txt": dump_rows(study.idf)})
    assert list(warned(study.set_raw(2, "raw/one.zip", {"raw/one.zip": archive}))) == [
        "raw/one.zip/study.idf.txt"
    ]


def test_chemistry_and_file_names_are_no_addresses():
    study = Study()
    study.data["notes.txt"] = b"C[C@@H](N)C(=O)O.Cl 445.12@cid35.00 Unknown@3.21min S1@2h.mzML"
    assert warned(study) == {}


@pytest.mark.parametrize("before", range(0, 1300, 37))
def test_an_address_is_found_once_wherever_the_blocks_end(before):
    data, search = b" " * before + CONTACT.encode() + b" " * (before % 500), AddressSearch()
    for start in range(0, len(data), 211):
        search.feed(data[start : start + 211])
    assert search.finish() == [CONTACT]

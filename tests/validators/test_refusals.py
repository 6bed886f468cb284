"""What the readers refuse reaches the report, as one error at the refused file."""

import io
from dataclasses import replace

import pytest
from openpyxl import Workbook

from tests.support.files.archives import Raw, raw_zip
from tests.support.files.studies import Study, write_files, zipped
from validators.limits import DEFAULT_LIMITS
from validators.offline import check_paths

STUDY = Study().files()
SDRF = STUDY["study.sdrf.txt"]
NESTED = zipped({"inner.zip": zipped({"c.txt": b"deep"})})


def with_far_cell():
    workbook, output = Workbook(), io.BytesIO()
    workbook.active.append(["database_identifier", "chemical_formula", "smiles", "metabolite_identification"])
    workbook.active["XFD1048576"] = "x"
    workbook.save(output)
    return output.getvalue()


CASES = {
    "archive.bad-name": ("x.zip", raw_zip(Raw(b"two\nlines")), {}),
    "archive.duplicate-member": ("x.zip", raw_zip(Raw(b"a", b"one"), Raw(b"a", b"two")), {}),
    "archive.empty": ("x.zip", raw_zip(), {}),
    "archive.encrypted": ("x.zip", raw_zip(Raw(b"a", flags=1)), {}),
    "archive.file-and-folder": ("x.zip", raw_zip(Raw(b"a"), Raw(b"a/b")), {}),
    "archive.not-a-file": ("x.zip", raw_zip(Raw(b"link", mode=0o120777)), {}),
    "archive.not-an-archive": ("x.zip", b"only text\n", {}),
    "archive.overlapping-members": ("x.zip", raw_zip(Raw(b"a"), Raw(b"b", offset=0)), {}),
    "archive.unsafe-path": ("x.zip", raw_zip(Raw(b"../a")), {}),
    "archive.unsupported": ("x.zip", raw_zip(Raw(b"a", method=98)), {}),
    "limit.archive-depth": ("x.zip", NESTED, {"archive_depth": 1}),
    "limit.expansion": ("x.zip", raw_zip(Raw(b"a", size=1 << 30)), {}),
    "limit.submission-size": ("x.bin", bytes(1 << 20), {"submission_bytes": 1 << 20}),
    "limit.upload-size": ("x.bin", bytes(1 << 20), {"upload_bytes": 1 << 19}),
    "table.cell-too-large": ("study.sdrf.txt", SDRF + b"x" * 5000, {"cell_bytes": 4000}),
    "table.stray-cell": ("x.xlsx", with_far_cell(), {}),
    "table.too-large": ("study.sdrf.txt", SDRF + b"x\n" * 500, {"table_cells": 2000}),
    "table.unreadable": ("study.sdrf.txt", bytes(range(256)) * 20, {}),
}


@pytest.mark.parametrize("rule", CASES)
def test_a_refusal_is_one_finding_at_its_file(tmp_path, rule):
    name, data, limits = CASES[rule]
    write_files(STUDY | {name: data}, tmp_path)
    report = check_paths([tmp_path], limits=replace(DEFAULT_LIMITS, **limits))
    (finding,) = (found for found in report.findings if found.severity == "error" or found.rule == rule)
    assert finding.rule == rule
    assert finding.file == ("inner.zip" if data is NESTED else name)

"""Inputs with which fuzzing once found a fault."""

import pytest

from tests.fuzz.sheets import FILL_COLUMN, SHEETS, check_spoiled

SPOILED_SHEETS = {
    "retention times that overflow in seconds": b"\x04\x01\x8c\x40\x0f\xff\x01\xdb\x6e\x56",
}


@pytest.mark.parametrize("number", range(len(SHEETS)), ids=SHEETS)
def test_the_fuzzer_starts_from_valid_sheets_and_its_edits_reach_the_rules(number):
    sound = check_spoiled(bytes([number]))
    assert sound.valid
    assert check_spoiled(bytes([number, FILL_COLUMN, 0, 1]) + b"?!").findings != sound.findings


@pytest.mark.parametrize("data", SPOILED_SHEETS.values(), ids=SPOILED_SHEETS)
def test_spoiled_sheets_get_their_findings(data):
    assert check_spoiled(data).findings != check_spoiled(data[:1]).findings

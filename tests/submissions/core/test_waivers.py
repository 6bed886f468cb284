import pytest

from submissions.core.refusals import Conflict, Forbidden, Invalid
from submissions.core.services.waivers import decide_waiver, request_waiver
from tests.support.in_process.portal import accept, example_files, make_draft, settle, submit, upload

MISSING = {"rule": "sdrf.file-missing", "value": "raw/drought_1.mzML"}


@pytest.fixture
def stuck(researcher):
    files = example_files("study")
    del files[MISSING["value"]]
    return make_draft(researcher, files=files)


def test_a_granted_exception_survives_edits_and_covers_only_its_value(stuck, researcher, curator):
    request_waiver(researcher, stuck, **MISSING, reason="The disk failed.")
    with pytest.raises(Conflict, match="1 error"):
        submit(stuck)
    decide_waiver(curator, stuck, **MISSING, grant=True, reason="The description says so.")
    (finding,) = (finding for finding in settle(stuck).findings if finding.waived)
    assert (finding.rule, finding.severity) == (MISSING["rule"], "warning")

    sdrf = example_files("study")["study.sdrf.txt"]
    report = upload(stuck, {"study.sdrf.txt": sdrf.replace(b"raw/drought_2.mzML", b"raw/other.mzML")})
    assert [finding.value for finding in report.findings if finding.severity == "error"] == ["raw/other.mzML"]
    upload(stuck, {"study.sdrf.txt": sdrf})
    assert accept(stuck, curator).state == "accepted"
    assert stuck.submission.events.get(action="waive").comment == "The description says so."


def test_an_exception_can_be_taken_back(stuck, curator):
    decide_waiver(curator, stuck, **MISSING, grant=True, reason="Fine.")
    assert settle(stuck).valid
    decide_waiver(curator, stuck, **MISSING, grant=False, reason="The file was found after all.")
    assert not settle(stuck).valid


def test_an_exception_needs_a_real_error_a_reason_and_a_curator(stuck, researcher, curator):
    with pytest.raises(Invalid, match="no error"):
        request_waiver(researcher, stuck, rule=MISSING["rule"], value="raw/drought_2.mzML", reason="Why not")
    with pytest.raises(Invalid, match="reason"):
        decide_waiver(curator, stuck, **MISSING, grant=True, reason=" ")
    with pytest.raises(Forbidden):
        decide_waiver(researcher, stuck, **MISSING, grant=True, reason="Trust me.")
    assert not stuck.waivers.exists()

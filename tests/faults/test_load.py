import pytest

from benchmarks.load import MB, put_under_load, study_with

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("stack", ["embedded", "full"])
def test_fifty_uploaders_beside_fifty_readers_meet_no_error_and_no_wrong_byte(new_site, stack):
    outcome = put_under_load(new_site(stack), uploaders=50, readers=50, size=MB)
    assert outcome.failures == []
    assert len(outcome.files_verified) == 50 * len(study_with("any", 1))
    assert len(outcome.reads_verified) >= 50

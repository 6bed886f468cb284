import pytest

pytest.register_assert_rewrite("tests.faults.stage")


@pytest.fixture(scope="module", params=["embedded", "full"])
def victim(request, tmp_path_factory):
    """A site that the tests of one module share. Each leaves all its parts running."""
    from tests.faults.stage import site_with_gates

    with site_with_gates(request.param, tmp_path_factory.mktemp("site")) as site:
        yield site

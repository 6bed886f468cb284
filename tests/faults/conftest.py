import pytest

pytest.register_assert_rewrite("tests.faults.stage")


@pytest.fixture(scope="module", params=["embedded", "full"])
def victim(request, tmp_path_factory):
    """A site that the tests of one module share. Each leaves all its parts running."""
    from tests.faults.stage import site_with_gates

    with site_with_gates(request.param, tmp_path_factory.mktemp("site")) as site:
        yield site


def pytest_collection_modifyitems(items):
    def is_on_its_stack(item):
        only = item.get_closest_marker("stack")
        return only is None or only.args[0] == item.callspec.params["victim"]

    items[:] = filter(is_on_its_stack, items)

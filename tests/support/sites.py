"""Fixtures that run real sites."""

from contextlib import ExitStack, closing

import pytest

from tests.support.site import EmbeddedSite


def _open(stack, tmp_path_factory, variables):
    site = stack.enter_context(closing(EmbeddedSite(tmp_path_factory.mktemp("site"), variables)))
    site.open()
    return site


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """One site for all tests, so each should add its own users and expect others' submissions."""
    with ExitStack() as stack:
        yield _open(stack, tmp_path_factory, {"METABOPORT_SWEEP_SECONDS": 2})


@pytest.fixture
def new_site(tmp_path_factory):
    """Start a site for this test alone, with the environment variables given as keywords."""
    with ExitStack() as stack:
        yield lambda **variables: _open(stack, tmp_path_factory, variables)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.failed:
        for value in getattr(item, "funcargs", {}).values():
            if isinstance(value, EmbeddedSite):
                report.sections.append(("The site's log", value.log()[-8000:]))
    return report

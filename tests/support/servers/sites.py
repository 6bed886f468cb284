"""Fixtures that run real sites. With METABOPORT_TEST_STACK=full, `site` and `db` are scaled out."""

import os
from contextlib import ExitStack, closing

import pytest

from tests.support.servers import services
from tests.support.servers.full_stack import FullSite
from tests.support.servers.site import EmbeddedSite, Site

STACKS = {"embedded": EmbeddedSite, "full": FullSite}
# CI runs these on the full stack alone, where they tell most.
ON_FULL_STACK = (
    "histories/",
    "journeys/test_command_line.py",
    "journeys/test_study_upload.py",
    "portal/api/test_schema.py",
    "portal/cli/remote/",
)
# And these on both databases, for their SQL of our own, locks, ordering, letter case or NUL characters.
ON_BOTH_DATABASES = (
    "portal/api/test_contract.py",
    "portal/operations/test_backup.py",
    "portal/operations/test_throttle.py",
    "security/test_markup.py",
    "submissions/catalog/",
    "submissions/core/",
    "submissions/files/test_batches.py",
    "submissions/files/test_cleanup.py",
    "submissions/files/test_quota.py",
    "submissions/files/test_tree.py",
    "submissions/groups/test_ownership.py",
    "submissions/libraries/test_evidence.py",
    "submissions/libraries/test_import.py",
    "submissions/libraries/test_search.py",
    "submissions/review/test_queue.py",
)
STACK = os.environ.get("METABOPORT_TEST_STACK") or "embedded"


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """One site for all tests, so each should add its own users and expect others' submissions."""
    with closing(STACKS[STACK](tmp_path_factory.mktemp("site"), {"METABOPORT_SWEEP_SECONDS": 2})) as site:
        site.open()
        yield site


@pytest.fixture
def new_site(tmp_path_factory, request):
    """Start a site for this test alone, with the environment variables given as keywords."""

    def start(stack="embedded", **variables):
        site = exits.enter_context(closing(STACKS[stack](tmp_path_factory.mktemp("site"), variables)))
        request.node.funcargs[f"site at {site.port}"] = site
        site.open()
        return site

    with ExitStack() as exits:
        yield start


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings_parallel_suffix, tmp_path_factory):
    if STACK == "embedded":
        yield
        return
    import dj_database_url
    from django.conf import settings

    with services.postgres(tmp_path_factory.mktemp("postgres")) as (_, variables):
        settings.DATABASES["default"]["PORT"] = dj_database_url.parse(variables["DATABASE_URL"])["PORT"]
        yield


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.get_closest_marker("django_db") or {"db", "transactional_db"} & set(item.fixturenames):
            item.add_marker("database")
        if "site" in item.fixturenames:
            item.add_marker("site")
        path = item.nodeid.removeprefix("tests/")
        if path.startswith(ON_FULL_STACK):
            item.add_marker("full_stack")
        elif path.startswith(ON_BOTH_DATABASES) and item.get_closest_marker("database"):
            item.add_marker("both_databases")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.failed:
        for value in (getattr(item, "funcargs", None) or {}).values():
            if isinstance(value, Site):
                for part, server in value.servers.items():
                    report.sections.append(
                        (f"Log of {part}", server.output()[-(300 if part == "s3" else 3000) :])
                    )
    return report

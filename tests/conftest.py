import os
from pathlib import Path

import pytest

from tests.support.servers.site import PASSWORD

pytest_plugins = [
    "tests.support.chromium.browser",
    "tests.support.servers.sites",
    "tests.support.tripped_rules",
]


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests marked slow")
    parser.addoption("--histories", type=int, default=5, help="how many histories the state machine tries")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.hookimpl(tryfirst=True)
def pytest_report_to_serializable(report):
    # A lone surrogate in a captured log would end the whole run, since xdist sends reports as UTF-8.
    if isinstance(report, pytest.TestReport):
        report.sections = [
            (name, text.encode(errors="backslashreplace").decode()) for name, text in report.sections
        ]


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party files that METABOPORT_SHARED names. They are not ours to distribute."""
    folder = os.environ.get("METABOPORT_SHARED")
    if not folder or not Path(folder).is_dir():
        pytest.skip("METABOPORT_SHARED does not name a folder of real files")
    return Path(folder)


@pytest.fixture(autouse=True)
def _own_storage(request):
    """Give each test that uses the database an empty data folder."""
    if request.node.get_closest_marker("database"):
        settings = request.getfixturevalue("settings")
        settings.METABOPORT_DATA = request.getfixturevalue("tmp_path_factory").mktemp("data")
        files = settings.STORAGES["default"]
        options = {**files["OPTIONS"], "location": settings.METABOPORT_DATA / "files"}
        settings.STORAGES = {**settings.STORAGES, "default": {**files, "OPTIONS": options}}


@pytest.fixture
def make_user(db, django_user_model):
    def make(role="researcher", **fields):
        fields.setdefault("email", f"{role}{django_user_model.objects.count() + 1}@example.org")
        fields.setdefault("name", f"Example {role.title()}")
        fields.setdefault("password", PASSWORD)
        return django_user_model.objects.create_user(role=role, **fields)

    return make


@pytest.fixture
def researcher(make_user):
    return make_user("researcher", email="researcher@example.org")


@pytest.fixture
def curator(make_user):
    return make_user("curator", email="curator@example.org")


@pytest.fixture
def admin(make_user):
    return make_user("admin", email="admin@example.org")


@pytest.fixture
def without_quality(monkeypatch):
    """For tests that count stored files, to which the Quality page adds its own after each check."""
    from submissions.quality.building import QUALITY
    from submissions.studies.kind import StudyKind

    monkeypatch.setattr(StudyKind, "products", tuple(one for one in StudyKind.products if one is not QUALITY))

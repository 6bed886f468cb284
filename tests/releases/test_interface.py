"""A program that was written against a release keeps working."""

import pytest

from submissions.core.jobs import queue
from tests.releases import interface
from validators.ms_targeted.kind import is_row_of_types


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_released_name_keyword_route_flag_and_rule_is_still_there():
    released = interface.released_lines()
    assert {line.split()[0] for line in released} == {"python", "api", "schema", "route", "command", "rule"}
    assert sorted(released - interface.current_lines(interface.public_names())) == []


def test_a_name_that_has_moved_says_where_to():
    with pytest.warns(DeprecationWarning, match="layout"):
        assert not is_row_of_types(["a", "b"])


def test_the_jobs_and_queues_of_a_release_are_still_worked_on():
    assert {"celery", "unpack"} <= set(queue.QUEUES)
    assert {"check", "mail", "release", "unpack", "clean-up", "reinspect"} <= set(queue.handlers)

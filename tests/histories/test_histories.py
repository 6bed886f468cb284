"""Random histories keep every promise. For a long run: --histories 500 --hypothesis-seed 1"""

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.histories.machine import Portal


@pytest.mark.timeout(0)
def test_no_order_of_steps_breaks_a_promise(db, pytestconfig):
    run_state_machine_as_test(
        seed(pytestconfig.getoption("hypothesis_seed") or 0)(Portal),
        settings=settings(
            max_examples=pytestconfig.getoption("histories"),
            stateful_step_count=30,
            deadline=None,
            database=None,
            # Shrinking would run a history of many seconds hundreds of times.
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        ),
    )
    print(dict(Portal.tally))
    assert Portal.tally["edit"] and Portal.tally["accept"]

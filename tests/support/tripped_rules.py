"""With --every-rule, a run fails unless each rule of the catalogue was tripped by a test that passed.

A finding counts only where the test's own file names the rule, so none is covered by accident.
"""

from functools import cache, wraps

import pytest

from validators.report import Findings
from validators.rules import catalogue


def pytest_addoption(parser):
    parser.addoption("--every-rule", action="store_true", help="fail unless a test trips each rule")


def pytest_configure(config):
    if config.getoption("--every-rule"):
        config.pluginmanager.register(Tally(config))


@cache
def _source(path):
    return path.read_text()


class Tally:
    def __init__(self, config):
        self.config = config
        self.raised = set()
        self.untripped = set(catalogue())
        add = Findings.add

        @wraps(add)
        def noting(findings, rule, *arguments, **options):
            self.raised.add(rule.id)
            add(findings, rule, *arguments, **options)

        patch = pytest.MonkeyPatch()
        patch.setattr(Findings, "add", noting)
        config.add_cleanup(patch.undo)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self, item, call):
        report = yield
        if call.when == "call":
            # On the report, since that is all that travels from a worker of xdist.
            report.tripped = [rule for rule in self.raised if f'"{rule}"' in _source(item.path)]
            self.raised.clear()
        return report

    def pytest_runtest_logreport(self, report):
        if report.passed:
            self.untripped.difference_update(getattr(report, "tripped", ()))

    def pytest_sessionfinish(self, session):
        if self.untripped and not session.exitstatus and not hasattr(self.config, "workerinput"):
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter):
        if self.untripped:
            terminalreporter.write_line(f"No test trips: {', '.join(sorted(self.untripped))}", red=True)
        else:
            terminalreporter.write_line(f"Each of the {len(catalogue())} rules was tripped by a test.")

import re

from tests.support.environment import ROOT
from validators.rules import catalogue


def test_every_rule_is_named_by_a_test():
    text = "".join(path.read_text() for path in (ROOT / "tests").rglob("*.py"))
    named = set(re.findall(r"""["']([a-z0-9-]+\.[a-z0-9-]+)(?=["'])""", text))
    assert [rule for rule in catalogue() if rule not in named] == []


def test_every_rule_has_a_regular_id_and_explains_itself():
    for rule in catalogue().values():
        assert re.fullmatch(r"[a-z][a-z0-9-]*\.[a-z0-9][a-z0-9-]*", rule.id)
        assert all((rule.title, rule.reason, rule.hint)), rule.id

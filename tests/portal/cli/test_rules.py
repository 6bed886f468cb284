import json

from typer.testing import CliRunner

from portal.cli import build_app
from validators.archives.rules import TRUNCATED
from validators.rules import catalogue


def rules(*arguments):
    return CliRunner().invoke(build_app("rules"), ["rules", *arguments], catch_exceptions=False)


def test_both_formats_list_the_whole_catalogue():
    listed = json.loads(rules("--format", "json").stdout)
    expected = [(rule.id, rule.severity.value, rule.title) for rule in catalogue().values()]
    assert [(rule["id"], rule["severity"], rule["title"]) for rule in listed] == expected
    assert [line.split()[0] for line in rules().stdout.splitlines()] == list(catalogue())


def test_a_prefix_explains_its_rules():
    text = rules("archive.trunc").stdout
    assert TRUNCATED.reason in text
    assert "archive.damaged" not in text
    assert rules("nonsense").exit_code == 2

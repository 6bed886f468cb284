import io
import re

from django.core.management import call_command

from portal.operations import demo
from submissions.core.models import Version
from submissions.core.services.reports import latest_report


def run_demo():
    printed = io.StringIO()
    call_command("demo", stdout=printed)
    return dict(re.findall(r"(\S+@example.org) +(\S+)", printed.getvalue()))


def test_the_demo_loads_each_kind_once_and_prints_working_passwords(db, client):
    first, second = run_demo(), run_demo()

    assert sorted(Version.objects.values_list("submission__kind", "state")) == [
        ("library", "public"),
        ("ms-targeted", "public"),
        ("peak-tables", "public"),
        ("study", "draft"),
        ("study", "draft"),
        ("study", "draft"),
        ("study", "public"),
        ("study", "submitted"),
    ]
    assert list(second) == ["researcher@example.org", "curator@example.org", "admin@example.org"]
    for email, password in second.items():
        assert not client.login(email=email, password=first[email])
        assert client.login(email=email, password=password)
    findings = latest_report(Version.objects.get(title=demo.TO_FIX)).findings
    assert {finding.value for finding in findings if finding.severity != "info"} == {
        "raw/drought_2.mzml",
        "postive",
    }

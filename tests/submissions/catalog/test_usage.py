import csv
from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from submissions.catalog.usage.counting import tally
from tests.support.in_process import portal
from tests.support.in_process.client import Api
from tests.support.in_process.groups import draft_in, lab_of

FIREFOX = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0"


@pytest.fixture(autouse=True)
def _nothing_left_to_save(db):
    yield
    tally.save()


def visit(address, agent=FIREFOX, ip="192.0.2.1"):
    assert Client(headers={"User-Agent": agent}, REMOTE_ADDR=ip).get(address).status_code == 200


def test_people_are_counted_by_month_and_no_request_writes(researcher, admin, make_user, time_machine):
    time_machine.move_to(datetime(2031, 3, 5, 9, tzinfo=UTC))
    group = lab_of(researcher)
    portal.publish(draft_in(group, researcher, "library", title="=1+1"), admin)
    portal.publish(portal.make_draft(researcher), admin)
    with CaptureQueriesContext(connection) as queries:
        for address in (
            "/records/MTBP1",
            "/records/MTBP1.1",
            "/records/MTBP1/files/batch.tsv",
            "/records/MTBP1/download.zip",
        ):
            visit(address)
            visit(address, "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)")
        visit("/records/MTBP1", ip="192.0.2.2")
        visit("/api/v1/public/MTBP1/zip", "curl/8.5.0")
    assert [one["sql"] for one in queries if not one["sql"].startswith("SELECT")] == []
    time_machine.move_to(datetime(2031, 4, 1, 9, tzinfo=UTC))
    visit("/records/MTBP1")
    tally.save()
    months = [
        {"month": "2031-03-01", "views": 2, "downloads": 2},
        {"month": "2031-04-01", "views": 1, "downloads": 0},
    ]
    assert Api()("GET", "/public/MTBP1/usage")["items"] == months
    assert "3 views, 2 downloads" in Client().get("/records/MTBP1").text

    def table(user, route):
        return list(csv.DictReader(Api(user)("GET", route).decode().splitlines(), delimiter="\t"))

    (row,) = table(researcher, f"/groups/{group.pk}/usage?year=2031")
    assert [row[name] for name in ("title", "group", "views", "views_2031-03", "downloads_2031-04")] == [
        "'=1+1",
        "Example Lab",
        "3",
        "2",
        "0",
    ]
    assert [len(table(admin, f"/usage?year={year}")) for year in (2030, 2031)] == [0, 2]
    Api(researcher)("GET", "/usage", status=403)
    Api(make_user())("GET", f"/groups/{group.pk}/usage", status=404)

import io

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from portal.accounts.tokens import create_token
from submissions.files.tables import rows_of
from tests.support.files.studies import Study
from tests.support.in_process.portal import download_name, make_draft, settle, submit, upload
from validators.tables.read import read_tables

pytestmark = pytest.mark.django_db
RELIABILITY = 16


@pytest.fixture
def draft(client, researcher):
    client.force_login(researcher)
    return make_draft(researcher)


def maf(version):
    return version.tables.get(role="maf")


def url(name, version, *more):
    return reverse(f"sheets:{name}", args=[version.submission_id, *more])


def save(client, version, cells, revision=None):
    table = maf(version)
    body = {
        "revision": table.edits if revision is None else revision,
        "edits": [{"op": "set", "cells": cells}],
    }
    return client.post(url("cells", version, table.pk), body, content_type="application/json")


def test_findings_follow_an_edit(client, draft):
    feed = url("findings", draft, maf(draft).pk)
    assert save(client, draft, [[2, 7, "heavy"]]).json() == {"revision": 1}
    assert client.get(feed).json() == {"revision": 1, "editable": True, "checked": None}
    settle(draft)
    state = client.get(feed).json()
    assert [(f["rule"], f["row"], f["column_number"]) for f in state["findings"]] == [
        ("maf.number-invalid", 2, 7)
    ]
    assert "findings" not in client.get(feed, {"known": state["checked"]}).json()


def test_refused_edits_change_nothing(client, draft, curator):
    save(client, draft, [[2, 5, "first"]])
    assert save(client, draft, [[2, 5, "stale"]], revision=0).status_code == 409
    assert save(client, draft, [[0, 5, "nowhere"]]).status_code == 422
    assert save(client, draft, [[2, 5, "x" * 3_000_000]]).status_code == 413
    settle(draft)
    submit(draft)
    assert save(client, draft, [[2, 5, "late"]]).status_code == 409
    client.force_login(curator)
    assert save(client, draft, [[2, 5, "not mine"]]).status_code == 403
    assert client.get(url("cells", draft, maf(draft).pk)).json()["editable"] is False
    assert rows_of(maf(draft))[1][4] == "first"


def test_fixing_one_cell_and_then_all_alike(client, draft):
    save(client, draft, [[row, RELIABILITY, "level 2"] for row in (2, 3, 4)])
    settle(draft)

    def fix(**fields):
        fields = {"revision": draft.revision, "rule": "maf.reliability-invalid", **fields}
        answer = client.post(url("fix", draft), fields)
        return answer.url, [row[RELIABILITY - 1] for row in rows_of(maf(draft))[1:4]]

    one = fix(file="study.maf.txt", row=3, column=RELIABILITY, next="/back")
    assert one == ("/back", ["level 2", "MSI:2", "level 2"])
    assert fix(next="/back") == one, "the report is stale now"
    settle(draft)
    overview = reverse("workspace:overview", args=[draft.submission_id])
    assert fix(next="//example.org") == (overview, ["MSI:2"] * 3)


def test_fixing_all_alike_reaches_the_findings_that_are_only_counted(client, draft, monkeypatch):
    monkeypatch.setattr("validators.report.KEPT_PER_RULE", 2)
    rule, feed = "maf.reliability-invalid", url("fixes", draft, maf(draft).pk)
    save(client, draft, [[row, RELIABILITY, f"level {row - 1}"] for row in (2, 3, 4, 5)])
    assert client.get(feed, {"rule": rule}).status_code == 409
    assert settle(draft).omitted == {rule: 2}
    fixed = [[row, RELIABILITY, f"MSI:{row - 1}"] for row in (2, 3, 4, 5)]
    assert client.get(feed, {"rule": rule}).json() == {"revision": 1, "cells": fixed}
    client.post(url("fix", draft), {"revision": draft.revision, "rule": rule})
    assert [row[RELIABILITY - 1] for row in rows_of(maf(draft))[1:5]] == [text for *_, text in fixed]


@pytest.mark.parametrize("extension", ["tsv", "xlsx"])
def test_a_download_reads_back_as_the_table(client, draft, extension):
    save(client, draft, [[2, 5, '=β\t"1"\n'], [1, 30, "unknown column"]])
    answer = client.get(url("download", draft, maf(draft).pk, extension))
    assert read_tables(io.BytesIO(answer.getvalue()), "t")[0].rows == rows_of(maf(draft))


def test_a_workbook_comes_back_whole(client, draft):
    version = make_draft(draft.submission.owner, files=Study().files(workbook=True))
    answer = client.get(url("download", version, version.tables.get(role="sdrf").pk, "xlsx"))
    name = version.tables.get(role="sdrf").path
    assert download_name(answer) == name
    assert upload(version, {name: answer.getvalue()}).valid


def test_the_annotated_workbook_waits_for_the_check(client, draft):
    save(client, draft, [[2, 7, "heavy"]])
    assert client.get(url("annotated", draft)).status_code == 409
    settle(draft)
    workbook = load_workbook(io.BytesIO(client.get(url("annotated", draft)).getvalue()))
    assert "no number" in workbook["study.maf.txt"]["G2"].comment.text


def test_a_finding_leads_to_its_cell(client, draft):
    answer = client.get(url("locate", draft), {"file": "study.maf.txt", "row": 3, "column": 7}, follow=True)
    assert 'data-row="3" data-column="7"' in answer.text
    assert client.get(url("locate", draft), {"file": "other.txt"}).status_code == 404


def test_the_api_creates_edits_and_pages(client, draft, researcher):
    client.logout()
    client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {create_token(researcher, 'tables')}"
    tables = f"/api/v1/submissions/{draft.submission_id}/tables"
    new = {"path": "more.maf.txt", "role": "maf", "rows": [["smiles", "S1"], ["C", "1"]]}
    made = client.post(tables, new, content_type="application/json")
    assert (made.status_code, made.json()["revision"], made.json()["sheet"]) == (201, 0, None)
    one = f"{tables}/{made.json()['id']}"
    change = {"revision": 0, "edits": [{"op": "insert-rows", "at": 2}, {"op": "set", "cells": [[2, 1, "O"]]}]}
    assert client.patch(one, change, content_type="application/json").json()["row_count"] == 3
    assert client.patch(one, change, content_type="application/json").status_code == 409
    page = client.get(f"{one}/rows", {"offset": 1, "limit": 1}).json()
    assert page == {"items": [["O"]], "count": 3, "revision": 1}
    assert client.get(tables).json()["count"] == 4
    assert client.get(f"{tables}/{10**30}").status_code == 404

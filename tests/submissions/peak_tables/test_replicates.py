"""The metadata that is entered beside peak tables."""

import pytest
from django.urls import reverse

from portal.accounts.tokens import create_token
from submissions.core.refusals import Conflict
from submissions.files.uploads.renaming import rename_path
from submissions.peak_tables.metadata import HEADINGS, Replicates
from tests.support.files.measurements import as_bytes, peak_files, peak_rows
from tests.support.in_process.portal import make_draft, settle, submit, upload

pytestmark = pytest.mark.django_db
SAMPLE, REPLICATE, ORGANISM, TAXONOMY, TISSUE, TREATMENT, OWN = range(2, 9)


def runs(*names):
    return as_bytes(peak_files(**dict.fromkeys(names, peak_rows())))


@pytest.fixture
def draft(client, researcher):
    client.force_login(researcher)
    return make_draft(researcher, "peak-tables", runs("leaf_01_a", "leaf_01_b"))


def url(name, version):
    return reverse(f"peak_tables:{name}", args=[version.submission_id])


def edit(client, version, *edits, revision=None):
    revision = revision or client.get(url("cells", version)).json()["revision"]
    body = {"revision": revision, "edits": edits}
    answer = client.post(url("cells", version), body, content_type="application/json")
    version.refresh_from_db()
    return answer


def write(client, version, *cells, **options):
    return edit(client, version, {"op": "set", "cells": cells}, **options)


def describe(client, version):
    values = {ORGANISM: "Zea mays", TISSUE: "leaf", TREATMENT: "none"}
    return write(client, version, *([row, *cell] for row in (2, 3) for cell in values.items()))


def confirm(client, version, seen=None):
    answer = client.post(url("grouping", version), {"seen": seen or Replicates(version).files_fingerprint})
    version.refresh_from_db()
    return answer


def marks(client, version):
    findings = client.get(url("findings", version)).json()["findings"]
    return [(found["rule"], found["row"], found["column_number"], found["fix"]) for found in findings]


def test_submitting_needs_every_field_and_a_confirmed_grouping(client, draft):
    assert draft.error_count == 0, "the report judges the files alone"
    assert draft.kind.blockers(draft)[:3] == [
        "Give the instrument and the method.",
        "Confirm the proposed grouping of leaf_01_a, leaf_01_b.",
        "Give the organism of leaf_01_a, leaf_01_b.",
    ]
    rows = describe(client, draft).json()["rows"]
    assert rows[2] == ["leaf_01_b", "leaf_01", "b", "Zea mays", "4577", "leaf", "none"]
    seen = client.get(url("replicates", draft)).context["form"].initial["seen"]
    once = client.post(url("replicates", draft), {"instrument": "GC 1", "method": "EI", "seen": seen})
    assert "Confirm the proposed grouping" in once.text
    with pytest.raises(Conflict, match="Confirm the proposed grouping"):
        submit(draft)
    confirm(client, draft)
    assert submit(draft).state == "submitted"
    assert write(client, draft, [2, TISSUE, "root"]).status_code == 409


def test_the_proposal_improves_as_files_arrive_until_it_is_confirmed(client, researcher):
    client.force_login(researcher)
    draft = make_draft(researcher, "peak-tables", runs("leaf_01_a"))
    alone = Replicates(draft).files_fingerprint
    assert write(client, draft, [2, TISSUE, "leaf"]).json()["rows"][1][:3] == ["leaf_01_a", "leaf_01_a", "1"]
    upload(draft, runs("leaf_01_b"))
    assert "The files have changed meanwhile" in confirm(client, draft, alone).text
    assert Replicates(draft).as_table()[1] == ["leaf_01_a", "leaf_01", "a", "", "", "leaf", ""]
    write(client, draft, [3, SAMPLE, "other plant"])
    confirm(client, draft)
    upload(draft, runs("leaf_01_c"))
    assert [(row.sample, row.proposed) for row in Replicates(draft).rows] == [
        ("leaf_01", False),
        ("other plant", False),
        ("leaf_01", True),
    ]


@pytest.mark.parametrize(
    ("cells", "mark"),
    [
        ([[3, TISSUE, ""]], ("missing", 3, TISSUE, "leaf")),
        ([[3, TREATMENT, "salt"]], ("sample-differs", 3, TREATMENT, None)),
        ([[3, REPLICATE, "a"]], ("replicate-twice", 3, REPLICATE, None)),
        ([[2, TAXONOMY, "9606"]], ("taxonomy-id", 2, TAXONOMY, "4577")),
        ([[2, TAXONOMY, "maize"]], ("taxonomy-id", 2, TAXONOMY, "4577")),
        ([[3, SAMPLE, "oak"], [3, ORGANISM, "Quercus robur"]], ("missing", 3, TAXONOMY, None)),
    ],
)
def test_a_contradiction_is_marked_in_its_cell_and_blocks_submitting(client, draft, cells, mark):
    describe(client, draft)
    blockers = draft.kind.blockers(draft)
    assert marks(client, draft) == []
    write(client, draft, *cells)
    assert marks(client, draft) == [mark]
    assert len(draft.kind.blockers(draft)) == len(blockers) + 1


def test_a_renamed_table_keeps_what_was_entered(client, draft):
    write(client, draft, [2, TISSUE, "root"])
    rename_path(draft.submission.owner, draft, "leaf_01_a.txt", "root_01.txt")
    settle(draft)
    assert [(row.name, row.tissue) for row in Replicates(draft).rows] == [
        ("leaf_01_b", ""),
        ("root_01", "root"),
    ]


def test_own_columns_are_added_named_and_deleted(client, draft):
    assert write(client, draft, [2, OWN, "7"]).json()["rows"][0][-1] == "Column H"
    write(client, draft, [1, OWN, "Batch"], [1, OWN + 1, "Operator"])
    assert Replicates(draft).rows[0].extra == {"Batch": "7", "Operator": ""}
    edit(client, draft, {"op": "delete-columns", "at": OWN})
    assert Replicates(draft).as_table()[0] == [*HEADINGS, "Operator"]


@pytest.mark.parametrize(
    "change",
    [
        {"op": "set", "cells": [[2, 1, "renamed"]]},
        {"op": "set", "cells": [[1, TISSUE, "Organ"]]},
        {"op": "set", "cells": [[1, OWN, "tissue"]]},
        {"op": "set", "cells": [[1, OWN, "Batch"], [1, OWN + 1, "Batch"]]},
        {"op": "set", "cells": [[4, TISSUE, "no such run"]]},
        {"op": "set", "cells": [[2, 200, "far out"]]},
        {"op": "delete-rows", "at": 1, "count": 3},
        {"op": "delete-columns", "at": TISSUE},
    ],
)
def test_the_runs_and_the_standard_columns_stay(client, draft, change):
    assert edit(client, draft, change).status_code == 422
    assert draft.metadata == {}


def test_two_authors_do_not_overwrite_each_other(client, draft):
    revision = client.get(url("cells", draft)).json()["revision"]
    seen = client.get(url("replicates", draft)).context["form"].initial["seen"]
    write(client, draft, [2, TISSUE, "leaf"])
    assert write(client, draft, [2, TISSUE, "root"], revision=revision).status_code == 409
    client.post(url("replicates", draft), {"instrument": "First", "method": "EI", "seen": seen})
    late = client.post(url("replicates", draft), {"instrument": "Second", "method": "EI", "seen": seen})
    assert "Somebody else has saved “First; EI”" in late.text
    draft.refresh_from_db()
    assert (draft.metadata["instrument"], Replicates(draft).rows[0].tissue) == ("First", "leaf")
    client.post(url("replicates", draft), late.context["form"].data)
    draft.refresh_from_db()
    assert draft.metadata["instrument"] == "Second"


def test_staff_read_the_replicates_and_strangers_do_not(client, draft, curator, make_user):
    client.force_login(curator)
    assert client.get(url("cells", draft)).json()["editable"] is False
    assert write(client, draft, [2, TISSUE, "leaf"]).status_code == 403
    assert confirm(client, draft).status_code == 403
    client.force_login(make_user())
    pages = ("replicates", "grouping", "cells", "findings")
    assert {client.get(url(name, draft)).status_code for name in pages} == {404}


class TestTheApi:
    @pytest.fixture
    def put(self, client, researcher):
        client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {create_token(researcher, 'tests')}"
        return lambda version, body: client.put(
            f"/api/v1/submissions/{version.submission_id}/metadata", body, content_type="application/json"
        )

    def test_it_sets_all_that_is_needed_even_before_the_files(self, client, researcher, put):
        draft = make_draft(researcher, "peak-tables", {})
        row = {"name": "leaf.txt", "sample": "plant 1", "replicate": 1, "organism": "Quercus robur"}
        row |= {"taxonomy_id": "NCBI:txid38942", "tissue": "leaf", "treatment": "none", "extra": {"Age": 3}}
        assert put(draft, {"instrument": "GC 1", "method": "EI", "replicates": [row]}).status_code == 200
        upload(draft, runs("leaf"))
        cleaned = {"name": "leaf", "replicate": "1", "taxonomy_id": "38942", "extra": {"Age": "3"}}
        listed = client.get(f"/api/v1/submissions/{draft.submission_id}/replicates").json()["items"]
        assert listed == [row | cleaned | {"proposed": False}]
        assert submit(draft).state == "submitted"

    @pytest.mark.parametrize(
        ("body", "cause"),
        [
            ({"instrumnet": "GC 1"}, "Did you mean instrument?"),
            ({"instrument": ["GC 1"]}, "Give the instrument as text."),
            ({"replicates": {"leaf": {}}}, "as a list"),
            ({"replicates": ["leaf"]}, "replicate 1 as an object"),
            ({"replicates": [{"tissue": "leaf"}]}, "Replicate 1 has no name."),
            ({"replicates": [{"name": "leaf"}, {"name": "leaf.cdf"}]}, "Two replicates are named leaf."),
            ({"replicates": [{"name": "leaf", "extra": {"Organism": "x"}}]}, "already a column"),
        ],
    )
    def test_it_names_what_is_wrong(self, researcher, put, body, cause):
        answer = put(make_draft(researcher, "peak-tables", {}), body)
        assert answer.status_code == 422
        assert cause in answer.json()["detail"]

import pytest
from django.db import connection

from submissions import publishing
from submissions.catalog.models import Listing
from submissions.core.services import workflow
from submissions.files.storage.folder import FolderWriter
from tests.support.in_process.portal import accept, make_draft


@pytest.mark.django_db(transaction=True)
def test_the_public_sheets_are_stored_before_the_transaction(researcher, curator, monkeypatch):
    version = accept(make_draft(researcher), curator)
    in_transaction, commit = [], FolderWriter.commit

    def noting(writer, key):
        in_transaction.append(connection.in_atomic_block)
        commit(writer, key)

    monkeypatch.setattr(FolderWriter, "commit", noting)
    workflow.act(researcher, version, "release")

    assert (version.state, set(in_transaction)) == ("public", {False})


def test_a_step_that_fails_leaves_nothing_public(researcher, curator, monkeypatch):
    version = accept(make_draft(researcher), curator)

    def fail():
        raise OSError("The last step fails.")

    monkeypatch.setattr(publishing, "STEPS", (*publishing.STEPS, lambda *_: fail))
    with pytest.raises(OSError, match="last step"):
        workflow.act(researcher, version, "release")

    version.refresh_from_db()
    assert (version.state, Listing.objects.count(), version.public_files.count()) == ("accepted", 0, 0)

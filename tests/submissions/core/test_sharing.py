from datetime import timedelta
from urllib.parse import urlsplit

import pytest
from django.utils import timezone

from submissions.core.models import Coauthor, ReviewerLink
from submissions.core.refusals import Conflict, Forbidden, NotFound
from submissions.core.services import drafts, sharing
from tests.support.files.archives import tarred
from tests.support.in_process.portal import example_files, make_draft

FILES = example_files("study")


@pytest.fixture
def draft(researcher):
    return make_draft(researcher, files={"study.tar": tarred(FILES)})


def secret_of(link):
    return link.split("/")[-2]


def test_an_invitation_admits_one_person_until_the_owner_removes_them(draft, researcher, make_user):
    guest = make_user()
    coauthor, link = sharing.invite(researcher, draft, guest.email)
    assert secret_of(link) not in str(list(Coauthor.objects.values()))
    with pytest.raises(NotFound):
        drafts.update_details(guest, draft, title="Too early")
    sharing.accept_invitation(guest, secret_of(link))
    drafts.update_details(guest, draft, title="Ours")
    with pytest.raises(NotFound):
        sharing.accept_invitation(make_user(), secret_of(link))
    with pytest.raises(Forbidden):
        sharing.invite(guest, draft, "third@example.org")
    sharing.remove_coauthor(researcher, draft, coauthor.pk)
    with pytest.raises(NotFound):
        drafts.update_details(guest, draft, title="Too late")
    assert draft.title == "Ours"


def test_an_invitation_expires(draft, researcher, make_user):
    _, link = sharing.invite(researcher, draft, "guest@example.org")
    Coauthor.objects.update(invited_at=timezone.now() - sharing.INVITATION_LASTS)
    with pytest.raises(NotFound, match="expired"):
        sharing.accept_invitation(make_user(), secret_of(link))


def test_an_edit_of_an_older_revision_is_refused(draft, researcher):
    seen = draft.revision
    drafts.update_details(researcher, draft, title="First", based_on=seen)
    with pytest.raises(Conflict, match="changed meanwhile"):
        drafts.update_details(researcher, draft, title="Second", based_on=seen)
    assert draft.title == "First"


def test_a_reviewer_gets_the_data_files_but_not_the_sheets_as_uploaded(draft, researcher, client):
    _, link = sharing.create_reviewer_link(researcher, draft)
    assert secret_of(link) not in str(list(ReviewerLink.objects.values()))
    assert draft.title in client.get(urlsplit(link).path, follow=True).text
    download = f"/submissions/{draft.submission_id}/download"
    assert client.get(f"{download}/raw/drought_1.mzML").getvalue() == FILES["raw/drought_1.mzML"]
    assert client.get(f"{download}/study.idf.txt").status_code == 403
    assert client.get(f"{download}/study.tar").status_code == 404


@pytest.mark.parametrize("end", ["revoked", "expired"])
def test_a_reviewer_link_ends_also_for_a_browser_that_has_opened_it(draft, researcher, client, end):
    row, link = sharing.create_reviewer_link(researcher, draft)
    page = client.get(urlsplit(link).path).url
    assert client.get(page).status_code == 200
    if end == "revoked":
        sharing.revoke_reviewer_link(researcher, draft, row.pk)
    else:
        ReviewerLink.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert client.get(page).status_code in (302, 404)
    assert draft.title not in client.get(page, follow=True).text
    assert client.get(urlsplit(link).path).status_code in (404, 410)

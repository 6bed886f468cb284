from urllib.parse import urljoin

import pytest

from tests.support.files.studies import CONTACT, Study, zipped
from tests.support.in_process import portal
from tests.support.in_process.pages import visit


@pytest.fixture
def draft(researcher):
    return portal.make_draft(researcher, files={"study.zip": zipped(Study().files())})


def secret_of(page):
    return page.html.select_one("[data-copy]")["data-copy"]


def test_a_coauthor_joins_edits_and_is_removed(researcher, make_user, draft):
    colleague = make_user(name="Example Colleague")
    sharing = visit(researcher, draft, "sharing/").press("Invite to edit", email=colleague.email)
    invitation = secret_of(sharing)
    page = visit(colleague, invitation).press("Join as a co-author")
    assert "Choose files" in page.go("files/").buttons
    assert "Only the owner" in page.go("submit/").text
    assert (page.go("sharing/").buttons, page.go("manage/").buttons) == ([], ["Start a new draft"])
    assert "shared by Example Researcher" in page.go("/submissions/").text
    assert "no longer works" in visit(make_user(), invitation).text
    sharing.press(f"Remove {colleague.email}")
    assert page.go("files/").status == 404


def test_a_wrong_address_is_explained(researcher, draft):
    page = visit(researcher, draft, "sharing/")
    assert "valid email address" in page.press("Invite to edit", email="nobody").message
    assert "can already edit" in page.press("Invite to edit", email=researcher.email).message


def test_a_reviewer_meets_no_closed_door_and_no_address(researcher, draft):
    sharing = visit(researcher, draft, "sharing/").press("Make a link", label="The journal")
    start = visit(None, secret_of(sharing))
    own, seen, waiting = f"/submissions/{draft.submission_id}/", set(), [start.url]
    while waiting:
        page = start.go(url := waiting.pop())
        body = page.response.getvalue()
        assert (page.status, page.url.startswith(own)) == (200, True), url
        assert CONTACT.encode() not in body, url
        links = {urljoin(url, link["href"]) for link in page.html.select("a:not([href^='#'])")}
        waiting += [link for link in links - seen if link.startswith(own)]
        seen |= links
    assert {f"{own}download/raw/watered_1.mzML", f"{own}files/about/?path=study.idf.txt"} <= seen

    assert "Revoked" in sharing.press("Revoke The journal").text
    assert start.go(start.url).status == 404
    assert "no longer works" in visit(None, secret_of(sharing)).text

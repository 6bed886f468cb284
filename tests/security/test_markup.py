"""Markup goes into every field, cell and file name. Then every page that links lead to is read."""

import io
import re
import zipfile
from collections import deque
from urllib.parse import urldefrag, urljoin, urlsplit

import lxml.html
import pytest
from django.test import Client

from submissions.core.jobs.runner import run_all
from submissions.core.services import drafts, sharing, waivers, workflow
from submissions.files.uploads.removal import remove_path
from submissions.review import comments
from tests.support.files.studies import zipped
from tests.support.files.workbooks import workbook
from tests.support.in_process.portal import example_files, make_draft, publish, settle, upload
from validators.tables.write import dump_rows, load_rows

pytestmark = pytest.mark.django_db

# Each way out of its place makes an element or an attribute named `pwn`. It has no slash, for file names.
NAME = "\"' pwn=1 ><pwn>{{7191|add:1}}"
MARKUP = f"</script></title></textarea></option></style>-->{NAME}"
LINK = "javascript:pwn()"
KINDS = ["study", "library", "peak-tables", "ms-targeted"]
INERT_TYPES = ("application/json", "text/plain")
PAGES_PER_ROUTE = 2
SHEETS = (".txt", ".tsv", ".conf")


def assert_inert(address, text):
    page = lxml.html.document_fromstring(text or "<p>")
    assert not page.xpath("//pwn | //*[@pwn]"), address
    assert not [link for *_, link, _ in page.iterlinks() if link.strip().lower().startswith(LINK)], address
    assert "=1 &gt;&lt;pwn&gt;7192" not in text, address
    return page


def crawl(client, *addresses):
    """Follow links, and the fragments that htmx would fetch. Return the pages that show the markup."""
    waiting, seen, visits, showing = deque(addresses), set(addresses), {}, set()
    while waiting:
        address = waiting.popleft()
        parts = urlsplit(address)
        route = (re.sub(r"(files|download|compounds|spectra)/.+", r"\1", parts.path), _keys(parts.query))
        visits[route] = visits.get(route, 0) + 1
        if visits[route] > PAGES_PER_ROUTE:
            continue
        answer = client.get(address)
        assert answer.status_code < 500, address
        links = [answer["Location"]] if answer.has_header("Location") else []
        if answer["Content-Type"].startswith("text/html"):
            page = assert_inert(address, answer.getvalue().decode())
            links += page.xpath("//a/@href | //@hx-get | //img/@src")
            if "<pwn>" in page.text_content():
                showing.add(parts.path)
        elif "svg" in answer["Content-Type"]:
            assert_inert(address, answer.getvalue().decode().partition("?>")[2])
        elif answer.status_code == 200 and not answer["Content-Type"].startswith(INERT_TYPES):
            assert answer["Content-Disposition"].startswith("attachment"), address
            answer.getvalue()
        for link in (urldefrag(urljoin(address, link)).url for link in links):
            if link not in seen and re.match("/(?!/|static/|api/v1/docs|rules/|accounts/)", link):
                seen.add(link)
                waiting.append(link)
    return showing


def _keys(query):
    return frozenset(re.findall(r"(\w+)=", query))


def client_of(user):
    client = Client()
    client.force_login(user)
    return client


def with_cells(files, change):
    def changed(data):
        rows = enumerate(load_rows(data))
        return dump_rows([[change(cell, r, c) for c, cell in enumerate(row)] for r, row in rows])

    return {path: changed(data) if path.endswith(SHEETS) else data for path, data in files.items()}


@pytest.fixture
def owner(make_user):
    return make_user(name=MARKUP, affiliation=MARKUP)


@pytest.fixture
def decider(make_user):
    return make_user("admin", name=MARKUP)


def described(owner, kind, files):
    version = make_draft(owner, kind, files, title=MARKUP)
    authors = [{"name": MARKUP, "affiliation": MARKUP, "orcid": ""}]
    drafts.update_details(owner, version, description=f"{MARKUP}\n{LINK} [a]({LINK})", authors=authors)
    about = {"instrument": MARKUP, "method": MARKUP}
    organism = {"organism": MARKUP, "taxonomy_id": "32644"}
    if kind == "ms-targeted":
        drafts.set_metadata(owner, version, about | organism)
    if kind == "peak-tables":
        row = {**organism, "sample": MARKUP, "tissue": MARKUP, "treatment": MARKUP, "extra": {NAME: MARKUP}}
        names = [path for path in files if path.endswith(".txt")]
        rows = [{**row, "name": name, "replicate": f"{MARKUP}{number}"} for number, name in enumerate(names)]
        drafts.set_metadata(owner, version, {**about, "replicates": rows})
    settle(version)
    return version


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_markup_stays_text_in_a_draft_that_is_full_of_it(owner, decider, kind):
    files = with_cells(example_files(kind), lambda cell, r, c: cell + MARKUP if r > 1 and c else cell)
    version = described(owner, kind, files)
    sheet = next(path for path in files if path.endswith(SHEETS))
    heading, *rows = load_rows(files[sheet])
    more = {
        f"{NAME}/{NAME}.mzML": f"<mzML>{MARKUP}".encode(),
        f"{NAME}.zip": zipped({f"../{NAME}": b"1", f"{NAME}.txt": b"2"}),
        f"{NAME}.xlsx": workbook(**{NAME[:20]: [[*heading, MARKUP], *rows]}),
        f"gone{NAME}": b"3",
    }
    upload(version, more)
    remove_path(owner, version, f"gone{NAME}")
    error = next(finding for finding in settle(version).findings if "<pwn>" in (finding.value or ""))
    if error.severity == "error":
        waivers.request_waiver(owner, version, rule=error.rule, value=error.value, reason=MARKUP)
    sharing.create_reviewer_link(owner, version, label=MARKUP)
    start = f"/submissions/{version.submission_id}/"
    showing = crawl(client_of(owner), start, "/submissions/", "/accounts/profile/")
    assert {start, f"{start}files/", f"{start}report/", f"{start}sharing/", "/submissions/"} <= showing


FREE_TEXT = re.compile(
    r"^Leaf |^An example|^The third|^Researcher$|^Example |^leaf$|^L-proline$|^Vanquish|^watered$"
    r"|\(synthetic spectrum\)|TMS\)|^Creatine$|^fed$|^Sex$"
)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_markup_stays_text_through_review_and_in_public(owner, decider, mailoutbox, kind):
    files = with_cells(example_files(kind), lambda cell, *_: cell + MARKUP * bool(FREE_TEXT.search(cell)))
    # A study allows only plain names.
    name = "plain" if kind == "study" else NAME
    version = described(owner, kind, {**files, f"{name}/{name}.html": MARKUP.encode()})
    start = f"/submissions/{version.submission_id}/"
    _, shared = sharing.create_reviewer_link(owner, version, label=MARKUP)
    workflow.act(owner, version, "submit", comment=MARKUP)
    thread = comments.start_thread(decider, version, MARKUP)
    comments.reply(owner, version, thread.pk, MARKUP)
    workflow.act(decider, version, "request-changes", comment=MARKUP)
    upload(version, {f"{name}.svg": MARKUP.encode()})
    workflow.act(owner, version, "submit")
    showing = crawl(client_of(decider), f"{start}review/", "/review/", "/admin/users/")
    assert {f"{start}review/", f"{start}preview/", "/review/", "/admin/users/"} <= showing
    assert crawl(Client(), urlsplit(shared).path)

    workflow.act(owner, version, "reopen")
    record = f"/records/{publish(version, decider).accession}"
    assert {"/search", record} <= crawl(Client(), "/", f"/search?q={NAME}", "/search", record)

    run_all()
    assert any("<pwn>" in message.subject for message in mailoutbox)
    assert {message.message().get_content_type() for message in mailoutbox} == {"text/plain"}
    with zipfile.ZipFile(io.BytesIO(Client().get(f"{record}/download.zip").getvalue())) as bundle:
        assert any(path.endswith(f"{name}.svg") for path in bundle.namelist())


@pytest.mark.parametrize(
    "escape", [MARKUP, f'<a title="{MARKUP}">', f"<a title='{NAME}'>", f"<a href={LINK}>"]
)
def test_the_reading_of_pages_would_notice(escape):
    with pytest.raises(AssertionError):
        assert_inert("", f"<html><body>{escape}</body></html>")

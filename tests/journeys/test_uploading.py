"""The uploader, over a connection that fails."""

import os
import random
import re

import pytest
from playwright.sync_api import expect

from tests.support.chromium import journeys
from tests.support.chromium.browser import assert_accessible
from tests.support.files.studies import RAW, Study, md5, write_files, zipped
from tests.support.servers import api as remote

FIRST_CHUNK = 8 * 1024 * 1024


class Uploader:
    def __init__(self, page, site):
        self.page, self.api = page, site.api(page.account)
        self.id = remote.create(self.api)
        self.headline = page.locator("[data-part=headline]")
        self.status = page.locator(".transfers .transfer [data-part=status]")
        self.tree = page.locator(".file-table tbody th a")
        page.goto(f"/submissions/{self.id}/files/")

    def stored(self):
        """The MD5 of each file that the server holds, by path."""
        remote.report(self.api, self.id)
        files = self.api.get(f"/submissions/{self.id}/files", params={"limit": 1000}).json()["items"]
        return {file["path"]: file["md5"] for file in files}

    def after_first_chunk(self, handle):
        def route_chunk(route):
            if int(route.request.headers.get("upload-offset", 0)):
                handle(route)
            else:
                route.continue_()

        self.page.route("**/api/v1/submissions/*/uploads/*", route_chunk)

    def record_offsets(self):
        offsets = []

        def note(request):
            if request.method == "PATCH":
                offsets.append(int(request.headers["upload-offset"]))

        self.page.on("request", note)
        return offsets

    def drop(self, *paths):
        """As from a file manager, which no event made by a script can imitate."""
        devtools = self.page.context.new_cdp_session(self.page)
        data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
        for step in ("dragEnter", "dragOver", "drop"):
            devtools.send("Input.dispatchDragEvent", {"type": step, "x": 700, "y": 400, "data": data})


@pytest.fixture
def uploader(new_page, site):
    return Uploader(journeys.signed_in_page(new_page, site), site)


@pytest.fixture
def big(tmp_path):
    path = tmp_path / "big.raw"
    path.write_bytes(random.Random(1).randbytes(FIRST_CHUNK + 1024 * 1024))
    return path


def interrupt(uploader, big):
    uploader.after_first_chunk(lambda route: route.abort("connectionreset"))
    journeys.choose_files(uploader.page, [big])
    expect(uploader.status).to_have_text("8.0 MB of 9.0 MB · connection lost, trying again")


@pytest.mark.slow
def test_an_upload_goes_on_when_the_connection_is_back(uploader, big):
    interrupt(uploader, big)
    offsets = uploader.record_offsets()
    uploader.page.unroute_all(behavior="wait")
    expect(uploader.headline).to_have_text("1 file uploaded (9.0 MB).")
    assert set(offsets) <= {FIRST_CHUNK}
    assert uploader.stored() == {"big.raw": md5(big.read_bytes())}


@pytest.mark.parametrize("is_edited", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_after_a_reload_only_the_same_file_resumes(uploader, big, is_edited):
    page = uploader.page
    interrupt(uploader, big)
    page.reload()
    page.unroute_all(behavior="ignoreErrors")
    expect(page.locator(".interrupted")).to_contain_text("big.raw · 8.0 MB of 9.0 MB")
    if is_edited:
        big.write_bytes(big.read_bytes()[::-1])
        os.utime(big, (0, 1_000_000))
    offsets = uploader.record_offsets()
    journeys.choose_files(page, [big])
    expect(uploader.headline).to_contain_text("1 file uploaded")
    assert offsets[0] == (0 if is_edited else FIRST_CHUNK)
    assert uploader.stored() == {"big.raw": md5(big.read_bytes())}
    expect(page.locator(".interrupted")).to_have_count(0)


@pytest.mark.slow
def test_an_upload_shows_its_progress_and_speed_and_can_be_cancelled(uploader, big):
    page = uploader.page
    uploader.after_first_chunk(lambda route: None)
    journeys.choose_files(page, [big])
    expect(uploader.status).to_have_text(re.compile(r"8\.0 MB of 9\.0 MB · [\d.]+ \w+/s"))
    assert page.get_by_role("progressbar", name="big.raw").evaluate("bar => bar.value") == pytest.approx(
        8 / 9
    )
    assert_accessible(page)
    with page.expect_response(lambda response: response.request.method == "DELETE"):
        page.get_by_role("button", name="Cancel big.raw").click()
    page.reload()
    expect(page.locator(".interrupted")).to_have_count(0)
    assert uploader.stored() == {}


@pytest.mark.slow
@pytest.mark.parametrize("is_dropped", [True, False])
def test_a_folder_keeps_its_subfolders_and_loses_its_litter(uploader, tmp_path, is_dropped):
    # Chromium lists a folder a hundred entries at a time.
    litter = {f"runs/._{number}": b"" for number in range(120)} | {"runs/.DS_Store": b"x"}
    files = {"runs/día 1/a#1.bin": b"a", "runs/x.raw/_FUNC001.DAT": b"b", "loose.bin": b"c"}
    files |= {f"runs/{number}.bin": bytes(number) for number in range(6)}
    write_files(files | litter, tmp_path)
    if is_dropped:
        uploader.drop(tmp_path / "runs", tmp_path / "loose.bin")
    else:
        journeys.choose_files(uploader.page, tmp_path / "runs")
        journeys.choose_files(uploader.page, [tmp_path / "loose.bin"])
    expect(uploader.page.get_by_role("navigation", name="Folders")).to_contain_text("All 9 files")
    expect(uploader.tree).to_have_text(["runs", "loose.bin"])
    assert uploader.stored() == {path: md5(data) for path, data in files.items()}


def test_the_page_follows_as_files_are_unpacked_replaced_and_removed(uploader):
    page, next_step = uploader.page, uploader.page.locator("#next-step")
    files = Study().set_cell(3, RAW, "raw/watered_2.mzml").files()
    journeys.choose_files(page, {"study.zip": zipped({f"top/{path}": data for path, data in files.items()})})
    expect(uploader.tree).to_have_text(["raw", "study.idf.txt", "study.maf.txt", "study.sdrf.txt"])
    expect(next_step).to_contain_text("1 error to fix")
    expect(page.locator("h1")).to_contain_text("Leaf metabolites of tomato")

    fixed = Study().files()["study.sdrf.txt"]
    journeys.choose_files(page, {"study.sdrf.txt": fixed})
    expect(page.get_by_role("row", name="study.sdrf.txt")).to_contain_text(md5(fixed))
    expect(next_step).to_contain_text("no errors")

    page.get_by_role("link", name="raw", exact=True).click()
    page.get_by_role("button", name="Remove raw/drought_1.mzML").click()
    expect(uploader.tree).to_have_count(5)
    expect(next_step).to_contain_text("1 error to fix")


@pytest.mark.slow
def test_a_change_that_comes_while_the_tree_is_loading_is_not_missed(uploader):
    page, held = uploader.page, []
    page.route(page.url, lambda route: held.append(route), times=1)
    stale = page.request.get(page.url)
    with page.expect_request(page.url):
        journeys.choose_files(page, {"first.bin": b"first"})
    # Only a second upload is sure to change something after the tree has asked.
    journeys.choose_files(page, {"study.zip": zipped(Study().files())})
    expect(page.locator("#next-step")).to_contain_text("no errors")
    held[0].fulfill(response=stale)
    expect(uploader.tree).to_have_count(5)


@pytest.mark.slow
def test_a_refused_file_says_why_and_can_be_tried_again(uploader):
    remote.upload(uploader.api, uploader.id, {"study.zip": zipped(Study().files())})
    remote.act(uploader.api, uploader.id, "submit")
    journeys.choose_files(uploader.page, {"late.bin": b"late"})
    expect(uploader.status).to_contain_text("so it cannot be changed")
    remote.act(uploader.api, uploader.id, "reopen")
    uploader.page.get_by_role("button", name="Try again").click()
    expect(uploader.headline).to_have_text("1 file uploaded (4 bytes).")
    assert "late.bin" in uploader.stored()


@pytest.mark.slow
def test_a_lapsed_session_is_named(uploader):
    page = uploader.page
    page.context.clear_cookies(name="sessionid")
    journeys.choose_files(page, {"late.bin": b"late"})
    expect(uploader.status).to_contain_text("signed out")
    expect(page.locator("#toasts")).to_contain_text("signed out")
    expect(page.locator("input[name=password]")).to_have_count(0)


@pytest.mark.slow
@pytest.mark.parametrize("is_refused", [False, True])
def test_small_files_go_in_batches_or_else_one_by_one(uploader, tmp_path, is_refused):
    files = {f"run.d/{number}.bin": b"%d" % number * number for number in range(25 if is_refused else 530)}
    write_files(files | {"run.d/more.zip": zipped({"inner.bin": b"inner"})}, tmp_path)
    if is_refused:
        uploader.page.route("**/uploads/batches", lambda route: route.fulfill(status=413))
    offsets = uploader.record_offsets()
    journeys.choose_files(uploader.page, tmp_path / "run.d")
    expect(uploader.headline).to_contain_text(f"{len(files) + 1} files uploaded")
    files["run.d/inner.bin"] = b"inner"
    assert uploader.stored() == {path: md5(data) for path, data in files.items()}
    assert len(offsets) == (25 if is_refused else 3)

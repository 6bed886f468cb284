import re

import pytest

from tests.support.chromium.browser import accessibility_faults

pytestmark = pytest.mark.django_db


def test_the_page_explains_every_operation_with_nothing_from_elsewhere(client):
    page, paths = client.get("/api/v1/docs").text, client.get("/api/v1/openapi.json").json()["paths"]
    operations = {one["operationId"] for methods in paths.values() for one in methods.values()}
    assert set(re.findall(r'<details class="route" id="(\w+)"', page)) == operations
    assert '<span class="count">0<' not in page
    assert "authors[].orcid" in page and "<code>Idempotency-Key</code>" in page
    assert all(re.match("/(?!/)|#", address) for address in re.findall('(?:src|href)="([^"]*)"', page))


@pytest.mark.slow
def test_it_reads_well_on_a_phone(new_page):
    page = new_page(viewport={"width": 375, "height": 800})
    page.goto("/api/v1/docs")
    page.locator("#edit_table summary").click()
    assert "edits[].cells" in page.locator("#edit_table").inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    assert accessibility_faults(page) == []

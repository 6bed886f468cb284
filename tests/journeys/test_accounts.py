import re

from playwright.sync_api import expect

from tests.support.chromium.browser import assert_accessible, sign_in
from tests.support.servers.site import PASSWORD


def test_a_newcomer_signs_up_makes_a_token_and_is_made_a_curator(site, page, new_page):
    address = "newcomer@example.org"
    page.goto("/accounts/signup/")
    page.get_by_label("Full name").fill("Example Newcomer")
    page.locator("input[name=email]").fill(address)
    page.locator("input[name=password1]").fill(PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")

    (message,) = site.mail(address)
    page.goto(re.search(r"http\S+/confirm-email/\S+", message.get_body().get_content()).group())
    with page.expect_navigation():
        page.get_by_role("button", name="Confirm").click()
    page.goto("/accounts/profile/")
    expect(page.get_by_text("Confirmed", exact=True)).to_be_visible()
    assert_accessible(page)

    page.goto("/accounts/tokens/")
    page.get_by_label("What is it for?").fill("Instrument computer")
    page.get_by_role("button", name="Create a token").click()
    bearer = {"Authorization": f"Bearer {page.locator('#new-token').inner_text()}"}
    assert site.api().get("/submissions", headers=bearer).status_code == 200
    assert_accessible(page)

    admin = sign_in(new_page(), site.add_user("admin"))
    admin.goto(f"/admin/users/?q={address}")
    admin.get_by_label(f"Role of {address}").select_option("curator")
    admin.get_by_label(f"Save {address}").click()
    expect(admin.get_by_text(f"{address} has the role curator.")).to_be_visible()
    assert_accessible(admin)
    admin.goto("/admin/jobs/")
    expect(admin.get_by_text("Broker works")).to_be_visible()
    assert_accessible(admin)

    page.goto("/accounts/profile/")
    expect(page.get_by_role("link", name="Review", exact=True)).to_be_visible()

from playwright.sync_api import expect

from tests.browser.support import PHONE, assert_accessible, calculate, download_report, ready


def test_a_view_link_is_created_read_on_a_phone_and_revoked(phone, open_page):
    phone.goto("/new/well/")
    ready(phone).get_by_role("button", name="1″", exact=True).tap()
    phone.locator("[name=current_flow_ls]").fill("1")
    phone.locator("[name=target_flow_ls]").fill("0,6")
    calculate(phone)
    phone.locator(".menu > summary").tap()
    phone.locator(".menu").get_by_role("link", name="Condividi in sola lettura").tap()
    phone.get_by_role("button", name="Crea il link").tap()
    link = phone.locator(".view-link a").inner_text()
    assert_accessible(ready(phone))

    reader = open_page(viewport=PHONE)
    reader.goto(link)
    expect(reader.locator("h1")).to_have_text("Montare un riduttore da ¾″.")
    assert_accessible(ready(reader))
    assert download_report(reader).startswith(b"%PDF")

    phone.get_by_role("button", name="Revoca il link").tap()
    expect(phone.get_by_text("Il link è stato revocato")).to_be_visible()
    assert reader.goto(link).status == 404

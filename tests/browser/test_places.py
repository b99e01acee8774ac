import random

from playwright.sync_api import expect

from hydro_site.intake.places import municipalities, position_doubt
from tests.browser.support import PHONE, assert_accessible, ready, wait_until_installed


def test_the_list_is_fetched_when_used_and_the_script_doubts_as_the_server_does(page):
    fetched = []
    page.on("request", lambda request: "municipalities" in request.url and fetched.append(request.url))
    page.goto("/new/well/")
    ready(page).evaluate("document.querySelector('#id_municipality').closest('details')?.setAttribute('open', '')")
    assert fetched == []
    field = page.locator("#id_municipality")
    field.press_sequentially("s. vito tagl")
    expect(page.get_by_role("listbox").get_by_role("option")).to_have_text(["San Vito al Tagliamento PN"])
    assert_accessible(page)
    field.press("ArrowDown")
    field.press("Enter")
    expect(field).to_have_value("San Vito al Tagliamento")
    assert len(fetched) == 1

    draw = random.Random(1)
    cases = []
    for town in draw.sample(municipalities(), 300):
        position = [round(draw.uniform(35, 48), 3), round(draw.uniform(6, 19), 3)][:: draw.choice([1, 1, -1])]
        cases.append([*position, draw.choice([town.label, town.label, town.name.upper(), "", "Wien"])])
    found = page.evaluate(
        """async (cases) => {
            const places = await import(document.querySelector("script[src*='places']").src);
            const list = places.readList(await (await fetch("/municipalities.json")).json());
            return cases.map((one) => places.positionDoubt(list, ...one));
        }""",
        cases,
    )
    assert found == [position_doubt(*one) for one in cases] and len(set(found)) == 4


def test_a_phone_with_no_signal_suggests_and_swaps(open_page):
    phone = open_page(viewport=PHONE, has_touch=True, is_mobile=True, service_workers="allow")
    phone.goto("/")
    wait_until_installed(phone)
    phone.context.set_offline(True)
    phone.goto("/new/well/")
    ready(phone).evaluate("for (const part of document.querySelectorAll('main details')) part.open = true")
    phone.locator("#id_municipality").fill("codr")
    phone.get_by_role("option", name="Codroipo").tap()
    expect(phone.locator("#id_municipality")).to_have_value("Codroipo")
    phone.locator("#id_latitude").fill("12,98")
    phone.locator("#id_longitude").fill("45°57'36\"")
    phone.locator(".doubt button").tap()
    expect(phone.locator("#id_longitude")).to_have_value("12,98")
    expect(phone.locator(".doubt")).to_be_hidden()

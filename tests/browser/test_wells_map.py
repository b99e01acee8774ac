from playwright.sync_api import expect

from hydro_site.register.inventory import store
from hydro_site.register.inventory.models import Well
from tests.browser.support import assert_accessible
from tests.register.support import client_of, new_office, new_user


def test_from_a_group_to_a_well_by_keyboard_and_by_touch(phone, live_server):
    office = new_office()
    crowd = [
        Well(office=office, code=f"C{n}", municipality="Codroipo", latitude=45.96 + n / 1e5, longitude=12.98)
        for n in range(320)
    ]
    alone = Well(office=office, code="A1", state="fitted", owner="<b>Rossi</b>", latitude=45.8, longitude=13.3)
    store.save([*crowd, alone])
    session = client_of(new_user("funzionaria", office)).cookies["sessionid"].value
    phone.context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])

    phone.goto("/desk/wells/map/")
    expect(phone.get_by_role("button", name="Gruppo di 320, vicino a Codroipo Da rilevare: 320")).to_be_visible()
    assert_accessible(phone)
    phone.get_by_role("button", name="Gruppo di 1 ").press("Enter")
    expect(phone.locator(".wells-seen").get_by_role("status")).to_have_text("Pozzi inquadrati: 1")
    expect(phone.locator(".wells-seen a")).to_contain_text("<b>Rossi</b>")
    surface = phone.get_by_role("application")
    surface.tap()
    expect(surface.get_by_role("link", name="A1")).to_have_attribute("href", alone.get_absolute_url())

    phone.route("**/view.json*", lambda route: route.abort())
    surface.press("Escape")
    surface.press("ArrowLeft")
    expect(phone.locator(".wells-seen")).to_contain_text("Non è stato possibile caricare i pozzi")
    expect(phone.locator(".wells-seen a")).to_have_count(0)


def test_wells_at_one_spot_show_their_mix(phone, live_server):
    office, states = new_office(), ["to_survey"] * 7 + ["fitted"] * 3 + ["checked"] * 2
    spot = {"municipality": "Codroipo", "latitude": 45.96, "longitude": 12.98}
    store.save([Well(office=office, code=f"P{n:02}", state=state, **spot) for n, state in enumerate(states)])
    session = client_of(new_user("funzionaria", office)).cookies["sessionid"].value
    phone.context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])

    phone.goto("/desk/wells/map/")
    surface = phone.get_by_role("application")
    expect(phone.locator(".wells-seen a")).to_have_count(12)
    surface.hover()
    expect(surface).to_have_attribute("title", "Da rilevare: 7 · Regolato: 3 · Controllato: 2")
    surface.tap()
    expect(surface.get_by_role("link")).to_have_count(12)

"""Wells and lists for tests."""

from hydro_site.register.inventory import store
from hydro_site.register.inventory.models import Well
from hydro_site.register.rounds import handing
from tests.register.support import SITE


def new_wells(office, *owners):
    """Coded P-1, P-2… in Codroipo, each at its own address."""
    start = Well.objects.filter(office=office).count() + 1
    site = {"office": office, "municipality": "Codroipo", "note": "Nota interna"}
    wells = [Well(code=f"P-{n}", owner=name, address=f"Via Roma {n}", **site) for n, name in enumerate(owners, start)]
    store.save(wells)
    return wells


def hand(wells, officer, installer, name="Codroipo nord"):
    ids = [well.pk for well in wells]
    return handing.hand(officer.office, officer, installer, ids, name=name, note="", key=name, site_url=SITE)

"""A trial office's wells. The municipalities are real; the owners, addresses, parcels and flows are made up."""

import random
from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_noop

from hydro_site.register.accounts.models import Office, User
from hydro_site.register.inventory import editing, history, matching, standing, store
from hydro_site.register.inventory.models import Well, WellState
from hydro_site.register.rounds import handing

__all__ = ["create_wells", "hand_list"]

_WELLS = 300
# In Friuli's belt of springs: roughly each centre, and its share of the wells.
_TOWNS = {
    ("Fiume Veneto", 45.93, 12.73): 6,
    ("Azzano Decimo", 45.88, 12.71): 4,
    ("Zoppola", 45.97, 12.77): 3,
    ("San Vito al Tagliamento", 45.91, 12.85): 3,
    ("Cervignano del Friuli", 45.82, 13.34): 2,
    ("Porpetto", 45.86, 13.22): 1,
}
_STATES = {WellState.TO_SURVEY: 9, WellState.SURVEYED: 5, WellState.FITTED: 5, WellState.EXEMPT: 1}
# About 130 m. Each well has a cell to itself, so that none looks like another's duplicate.
_CELL = 0.0012


def _well(office: Office, number: int, state: WellState, taken: set[tuple[int, int]], chance: random.Random) -> Well:
    [(town, *centre)] = chance.choices(list(_TOWNS), list(_TOWNS.values()))
    while (cell := (round(chance.gauss(centre[0] / _CELL, 6)), round(chance.gauss(centre[1] / _CELL, 9)))) in taken:
        pass
    taken.add(cell)
    latitude, longitude = (round((side + chance.uniform(-0.3, 0.3)) * _CELL, 5) for side in cell)
    well = Well(
        office=office,
        code=f"DEMO-{number:04}",
        state=state,
        owner=f"Proprietario fittizio {number}",
        municipality=town,
        address=f"Via dell'Esempio {number}",
        cadastral_reference=f"Fg. 999 mapp. {number}",
        latitude=latitude,
        longitude=longitude,
        use=chance.choice(["domestic", "domestic", "ornamental"]),
    )
    if state in (WellState.SURVEYED, WellState.FITTED):
        well.outlet_in = chance.choice([1, 1.25, 1.5, 2])
        well.flow_before_ls = round(chance.uniform(0.5, 1.1) * well.outlet_in**2, 2)
    if state == WellState.FITTED:
        well.reducer_in = chance.choice([0.5, 0.75])
    return well


@transaction.atomic
def create_wells(office: Office, officer: User, unvisited: int) -> list[Well]:
    """Wells in every state. The first `unvisited` are yet to be surveyed, for submissions to be about."""
    chance, taken = random.Random(1), set[tuple[int, int]]()
    states = [WellState.TO_SURVEY] * unvisited + chance.choices(list(_STATES), list(_STATES.values()), k=_WELLS)
    wells = [_well(office, n, state, taken, chance) for n, state in enumerate(states, 1)]
    matching.settle(wells)
    store.save(wells)
    history.record(wells, officer.name, gettext_noop("Added to the inventory"))
    for well in [well for well in wells if well.state == WellState.FITTED][::4]:
        flow = (standing.nominal_flow_ls(standing.own_values(well)) or 0) * chance.uniform(0.85, 1.1)
        editing.measure(well, timezone.localdate(), round(flow, 2), "Misura fittizia", officer)
    return wells


def hand_list(wells: Sequence[Well], officer: User, installer: User, at: datetime, site_url: str) -> None:
    words = {"name": "Elenco di prova", "note": "Pozzi fittizi.", "key": "demo", "site_url": site_url}
    handed = handing.hand(wells[0].office, officer, installer, [well.pk for well in wells], **words)
    handed.handed_at = at
    handed.save(update_fields=["handed_at"])

"""What lies under the network: a background and a terrain.

`POST …/plan/underlay/` takes files as `file`, with a `role` of `background` or `terrain`. It saves nothing, and answers
with `changes` for the plan to commit, so that the step can be undone, and with remarks in `said`.
"""

from collections.abc import Sequence

import numpy as np
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from hydro_site.cases import exchange
from hydro_site.cases.changes import Change, diff
from hydro_site.cases.geography.options import BACKGROUND, TERRAIN, Options, in_words, named
from hydro_site.cases.geography.sources import read_sources
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Json
from hydro_site.geo import systems
from hydro_site.geo.model import Remark
from hydro_site.geo.terrain import Terrain, read_terrain
from hydro_site.intake.fields import InputError
from hydro_site.plan.network import geography_of, place_of

__all__ = ["uploaded"]


def uploaded(case: Case, uploads: Sequence[UploadedFile], role: str) -> Json:
    from hydro_site.cases.geography.choosing import are_catchments
    from hydro_site.cases.geography.importing import import_layers

    if not uploads:
        raise InputError(_("Choose a file first."))
    if not (files := exchange.map_files(list(uploads), case.calculator)):
        raise InputError(_("This file is not a drawing, a map, a picture or a terrain model."))
    with in_words():
        sources = read_sources(files)
        roles = dict.fromkeys(range(len(sources.content.layers)), TERRAIN if role == TERRAIN else BACKGROUND)
        if sources.terrain and not (sources.content.layers or sources.picture):
            return {"changes": _with_terrain(case, read_terrain(*sources.terrain)), "said": []}
        done = import_layers(case.calculator, sources, Options(roles=roles), case.input)
    taken = {name: done.data[name] for name in ("crs", BACKGROUND, TERRAIN) if done.data.get(name)}
    changes = diff({name: case.input.get(name) for name in taken}, taken)
    geography = geography_of(case.calculator)
    if likely := [
        each.name for each in sources.content.layers if are_catchments(case.calculator, geography, each) is not False
    ]:
        done.remarks.append(Remark("areas_beneath", {"layers": named(likely)}, is_doubt=True))
    return {"changes": changes, "said": [*done.said(doubts=True), *done.said(doubts=False)]}


def _with_terrain(case: Case, model: Terrain) -> list[Change]:
    """An empty plan takes the terrain's system. A model too large to keep whole is cut about the nodes."""
    places = np.array([place for node in case.input.get("nodes", ()) if (place := place_of(node))], float)
    crs = case.input.get("crs") or ("" if len(places) or case.input.get(BACKGROUND) else systems.normalise(model.crs))
    about = model.to_json(places, crs) if len(places) else None
    if not (kept := model.whole_json() or about):
        raise InputError(_("This terrain is too large to keep whole. Draw the network first, or clip it to the area."))
    return diff({name: case.input.get(name) for name in ("crs", TERRAIN)}, {"crs": crs or None, TERRAIN: kept})

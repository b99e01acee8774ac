"""The drawing on a page: `{% include "drawing/network.html" with drawing=… %}` shows what `interactive` returns."""

from dataclasses import asdict
from math import isfinite
from typing import Any

from django.utils.translation import gettext as _

from hydro_site.drawing.model import Detail
from hydro_site.drawing.scene import Scene
from hydro_site.drawing.style import SYMBOLS, paint
from hydro_site.drawing.svg import draw
from hydro_site.drawing.tree_layout import Points


def interactive(scene: Scene, name: str = "network") -> dict[str, Any]:
    """The template's context. `name` is the id of the element, which must be the only one on its page."""
    network = scene.network
    colourings = [paint(each, len(network.nodes), len(network.links)) for each in network.colourings or [None]]  # type: ignore[list-item]
    marks = [marks for marks in network.marks if marks.nodes or marks.links]
    ground = scene.ground
    bent, halfway, headings = ground.courses.at_share(0.5)
    data: dict[str, Any] = {
        "extent": scene.extent,
        "background": {
            "lines": [*ground.lines.as_json().values(), *ground.areas.as_json().values()],
            "labels": [[*at, text] for at, text in zip(_pairs(ground.text_points), ground.texts, strict=True)],
            "picture": ground.picture,
            "corners": _pairs(ground.corners),
        },
        "nodes": {
            "name": str(network.node_name or _("Node")),
            "ids": [node.id for node in network.nodes],
            "x": scene.points.real.round(6).tolist(),
            "y": scene.points.imag.round(6).tolist(),
            "details": [_detail(detail) for detail in network.node_details],
        },
        "links": {
            "name": str(network.link_name or _("Link")),
            "ids": [link.id for link in network.links],
            "kinds": {index: link.kind for index, link in enumerate(network.links) if link.kind},
            "start": scene.start.tolist(),
            "end": scene.end.tolist(),
            "bows": {int(link): scene.bow[link] for link in scene.bow.nonzero()[0]},
            "courses": ground.courses.as_json(),
            "middles": {
                link: at + way for link, at, way in zip(bent.tolist(), _pairs(halfway), _pairs(headings), strict=True)
            },
            "direction": [link.direction for link in network.links],
            "details": [_detail(detail) for detail in network.link_details],
        },
        "colourings": [
            {"bands": [asdict(band) for band in each.bands], "links": each.links.tolist(), "nodes": each.nodes.tolist()}
            for each in colourings
        ],
        "marks": [
            {
                "symbol": SYMBOLS[each.symbol],
                "label": str(each.label),
                "nodes": [scene.node_index[node] for node in each.nodes],
                "links": [scene.link_index[link] for link in each.links],
            }
            for each in marks
        ],
    }
    data["marks"] += [
        {"symbol": SYMBOLS[each.symbol], "label": each.label, "nodes": [], "links": [], "places": _pairs(each.points)}
        for each in ground.finds
    ]
    return {
        "name": name,
        "data_id": f"{name}-data",
        "title": network.title,
        "svg": draw(scene, network.colourings[0] if network.colourings else None),
        "colourings": [each.label for each in network.colourings],
        "to_scale": scene.to_scale,
        "data": data,
    }


def _pairs(points: Points) -> list[list[float]]:
    return [[point.real, point.imag] for point in points.round(6).tolist()]


def _detail(detail: Detail) -> dict[str, Any]:
    values = [
        (round(value, detail.decimals) + 0.0 if isfinite(value) else None) if isinstance(value, float) else value
        for value in detail.values
    ]
    return {"label": str(detail.label), "decimals": detail.decimals, "values": values}

"""The input of a case with its design written in."""

from collections.abc import Mapping
from typing import Any

SIZING_FIELDS = ("design_bores_mm", "design_from_catalogue")


def apply_design(data: Mapping[str, Any], result: Mapping[str, Any]) -> dict[str, Any]:
    """Every reach gets its bore and its levels, so that the case checks the same network and designs nothing.

    A designed slope is kept as its two inverts, which is how it is built and how the user will want to edit it.
    """
    reaches = []
    for row, designed in zip(data["reaches"], result["reaches"], strict=True):
        row = dict(row)
        if designed["bore_designed"]:
            sizes = {name: designed[name] for name in ("inner_diameter_mm", "nominal_diameter_mm")}
            row |= {name: size for name, size in sizes.items() if size is not None}
        if designed["invert_from_m"] is not None:
            ends = ["invert_from_m"] if "slope_permille" in row else ["invert_from_m", "invert_to_m"]
            row |= {name: round(designed[name], 9) for name in ends}
        reaches.append(row)
    return {name: value for name, value in data.items() if name not in SIZING_FIELDS} | {"reaches": reaches}

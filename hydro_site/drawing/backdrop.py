"""The background of an SVG drawing, cut to its frame so that a report holds only what it shows."""

import base64
import io
from collections.abc import Iterator

import numpy as np

from hydro_site.drawing.ground import Ground, Polylines

__all__ = ["AREA_EDGE", "FAINT", "FAINT_TEXT", "areas", "clipped", "picture", "washed"]

FAINT, FAINT_TEXT = "#c3ccd0", "#6b7b82"
AREA_FILL, AREA_EDGE = "#eef5f9", "#8fb6c9"
PIXELS_A_UNIT, WASH = 2.5, 0.45


def clipped(lines: Polylines, width: float, height: float) -> np.ndarray:
    """The parts of the lines' segments that are inside the frame, as rows of two points."""
    starts, ends, _ = lines.segments()
    first, step = np.column_stack([starts.real, starts.imag]), ends - starts
    along = np.column_stack([step.real, step.imag])
    along[along == 0] = 1e-12
    low, high = -first / along, ((width, height) - first) / along
    enter, leave = np.minimum(low, high).max(axis=1, initial=0), np.maximum(low, high).min(axis=1, initial=1)
    return np.hstack([first + along * enter[:, None], first + along * leave[:, None]])[enter < leave]


def areas(ground: Ground, width: float, height: float) -> Iterator[str]:
    """The catchments as one pale path. Corners that fall on the same point of the drawing are written once."""
    if not len(points := ground.areas.points):
        return
    import shapely

    rings = shapely.linearrings(np.column_stack([points.real, points.imag]), indices=ground.areas.owner)
    whole = shapely.make_valid(shapely.polygons(rings), method="structure", keep_collapsed=False)
    inside = shapely.simplify(shapely.intersection(whole, shapely.box(0, 0, width, height)), 0.3)
    path = "".join(
        "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in ring.coords[:-1]) + "z"
        for ring in shapely.get_rings(shapely.get_parts(inside))
    )
    if path:
        paint = f'fill="{AREA_FILL}" fill-opacity="0.7" fill-rule="evenodd" stroke="{AREA_EDGE}" stroke-width="0.6"'
        yield f'<path d="{path}" {paint}/>'


def washed(ground: Ground, width: float, height: float) -> tuple[str, tuple[float, float, float, float]] | None:
    """The picture washed out, for the network to stand clear of it, and its left, top, right and bottom."""
    if not ground.picture:
        return None
    from PIL import Image

    near, far = ground.corners.tolist()
    left, top, right, bottom = max(near.real, 0), max(near.imag, 0), min(far.real, width), min(far.imag, height)
    if right - left < 1 or bottom - top < 1:
        return None
    image = Image.open(io.BytesIO(base64.b64decode(ground.picture.partition(",")[2]))).convert("RGBA")
    shares = (np.array([[left, top], [right, bottom]]) - (near.real, near.imag)) / (
        (far - near).real,
        (far - near).imag,
    )
    x0, y0, x1, y1 = (shares.clip(0, 1) * image.size).ravel().tolist()
    size = round((right - left) * PIXELS_A_UNIT), round((bottom - top) * PIXELS_A_UNIT)
    white = Image.new("RGBA", size, "white")
    part = Image.alpha_composite(white, image.resize(size, box=(x0, y0, x1, y1)))
    Image.blend(part, white, WASH).convert("RGB").save(target := io.BytesIO(), "JPEG", quality=75)
    return f"data:image/jpeg;base64,{base64.b64encode(target.getvalue()).decode()}", (left, top, right, bottom)


def picture(ground: Ground, width: float, height: float) -> Iterator[str]:
    if cut := washed(ground, width, height):
        uri, (left, top, right, bottom) = cut
        yield (
            f'<image x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" height="{bottom - top:.1f}" '
            f'preserveAspectRatio="none" image-rendering="crisp-edges" href="{uri}"/>'
        )

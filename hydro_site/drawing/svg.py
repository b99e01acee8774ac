"""The drawing as one SVG, for reports and for pages without JavaScript."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from hydro_site.drawing import backdrop
from hydro_site.drawing.ground import Ground
from hydro_site.drawing.labels import AROUND, Room, text_width
from hydro_site.drawing.model import Colouring, Marks, Scale, Symbol
from hydro_site.drawing.scene import Scene
from hydro_site.drawing.style import INK, MUTED, SYMBOLS, Band, Painted, figure, paint
from hydro_site.drawing.tree_layout import Points

WIDTH, MARGIN = 680, 32
FONT_SIZE, LEGEND_ROW = 11, 18
MOST_LABELLED_NODES, MOST_VALUED_NODES, LONGEST_LABEL = 200, 40, 18
MOST_DOTS, MOST_SYMBOLS, MOST_STROKES = 600, 250, 30_000
SHORTEST_ARROWED = 16
LEADERS = (18, 28, 38)
MOST_STRETCH = 2.2
"""How much a diagram that is not to scale may be widened to fill the page."""
STROKES_A_PATH = 150
"""WeasyPrint's cost grows with the number of elements, and with the square of one path's length."""


@dataclass(frozen=True)
class Sheet:
    """A scene at the size of the page. `weight` thins lines and symbols where links are short."""

    scene: Scene
    points: Points
    middles: Points
    height: float
    weight: float
    ground: Ground = field(default_factory=Ground)


def draw(
    scene: Scene,
    colouring: Colouring | None = None,
    *,
    max_height: float = 620,
    symbols: Container[Symbol] = SYMBOLS,
    arrows: bool = True,
) -> SafeString:
    """An `<svg>` 680 units wide, with its legend and the marks of these `symbols`. With no `colouring`, a plan."""
    network = replace(scene.network, marks=[marks for marks in scene.network.marks if marks.symbol in symbols])
    sheet = _fit(replace(scene, network=network), max_height)
    painted = paint(colouring, len(network.nodes), len(network.links))
    unplaced: list[str] = []
    labels = list(_labels(sheet, colouring, unplaced))
    legend, height = _legend(sheet, painted, len(unplaced))
    body = [*_lines(sheet, painted), *(_arrows(sheet) if arrows else ()), *_dots(sheet, painted), *_symbols(sheet)]
    body = [*_background(sheet), *body, *labels]
    title = escape(f"{network.title}: {painted.label}" if painted.label else network.title)
    return mark_safe(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height:.0f}" width="{WIDTH}" '
        f'height="{height:.0f}" role="img" aria-label="{title}" font-family="Fira Sans, Portata Symbols, sans-serif" '
        f'font-size="{FONT_SIZE}" stroke-linejoin="round">{"".join(body + legend)}</svg>'
    )


def _fit(scene: Scene, max_height: float) -> Sheet:
    wide, tall = scene.extent
    scale = min((WIDTH - 2 * MARGIN) / max(wide, 1e-9), (max_height - 2 * MARGIN) / max(tall, 1e-9))
    across = scale
    if not scene.to_scale and len(scene.start):
        roomy = 170 / max(np.median(np.abs(scene.points[scene.start] - scene.points[scene.end])), 1e-9)
        scale = min(scale, roomy)
        across = min((WIDTH - 2 * MARGIN) / max(wide, 1e-9), MOST_STRETCH * scale, roomy)

    def move(points: Points) -> Points:
        return (points.real - wide / 2) * across + WIDTH / 2 + 1j * (points.imag * scale + MARGIN + 6)

    points, ground = move(scene.points), scene.ground.moved(move)
    middles = scene.middles(points)
    bent, halfway, _headings = ground.courses.at_share(0.5)
    middles[bent] = halfway
    typical = np.median(np.abs(points[scene.start] - points[scene.end])) if len(scene.start) else WIDTH
    weight = float(np.clip(typical / 28, 0.4 if len(scene.start) > 5000 else 0.55, 1))
    return Sheet(scene, points, middles, tall * scale + 2 * MARGIN + 12, weight, ground)


def _xy(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"


def _paths(strokes: list[str], attributes: str) -> Iterator[str]:
    for first in range(0, len(strokes), STROKES_A_PATH):
        yield f'<path d="{"".join(strokes[first : first + STROKES_A_PATH])}" {attributes}/>'


def _pen(band: Band, weight: float) -> str:
    dashes = " ".join(f"{dash * weight:.1f}" for dash in band.dashes)
    ends = f'stroke-dasharray="{dashes}"' if dashes else 'stroke-linecap="round"'
    return f'fill="none" stroke="{band.colour}" stroke-width="{band.width * weight:.2f}" {ends}'


def _segments(sheet: Sheet) -> tuple[Points, Points, np.ndarray]:
    """The straight pieces to draw, and the link of each. A bowed link has two."""
    scene = sheet.scene
    starts, ends = sheet.points[scene.start], sheet.points[scene.end]
    bowed = np.flatnonzero(scene.bow)
    heads, feet, bent = sheet.ground.courses.segments()
    plain = np.ones(len(starts), bool)
    plain[bent] = False
    return (
        np.concatenate([starts[plain], sheet.middles[bowed], heads]),
        np.concatenate([np.where(scene.bow != 0, sheet.middles, ends)[plain], ends[bowed], feet]),
        np.concatenate([np.flatnonzero(plain), bowed, bent]),
    )


def _strokes(rows: np.ndarray) -> list[str]:
    """A stroke that begins where the last one ended continues it, so that dashes run round the bends."""
    joined = np.append(False, (rows[1:, :2] == rows[:-1, 2:]).all(axis=1))[: len(rows)]
    joined[::STROKES_A_PATH] = False
    return [
        f"L{c:.1f} {d:.1f}" if goes_on else f"M{a:.1f} {b:.1f}L{c:.1f} {d:.1f}"
        for (a, b, c, d), goes_on in zip(rows.tolist(), joined.tolist(), strict=True)
    ]


def _inside(sheet: Sheet, spot: complex) -> bool:
    return 0 <= spot.real <= WIDTH and 6 <= spot.imag <= sheet.height - 6


def _background(sheet: Sheet) -> Iterator[str]:
    ground = sheet.ground
    yield from backdrop.picture(ground, WIDTH, sheet.height)
    yield from backdrop.areas(ground, WIDTH, sheet.height)
    exact = rows = backdrop.clipped(ground.lines, WIDTH, sheet.height)
    grid = 1.0
    while len(rows) > MOST_STROKES:
        rows, grid = np.unique((exact / grid).round() * grid, axis=0), grid * 2
    yield from _paths(_strokes(rows), f'fill="none" stroke="{backdrop.FAINT}" stroke-width="0.7"')


def _site_labels(sheet: Sheet, room: Room) -> Iterator[str]:
    for text, spot in zip(sheet.ground.texts, sheet.ground.text_points.tolist(), strict=True):
        size = complex(text_width(text, 9), 9)
        if _inside(sheet, spot) and (centre := room.claim(spot, 0, size, (0, *AROUND))) is not None:
            yield _text(text, centre, 'text-anchor="middle" font-size="9"', backdrop.FAINT_TEXT)


def _lines(sheet: Sheet, painted: Painted) -> Iterator[str]:
    starts, ends, links = _segments(sheet)
    rows = np.column_stack([painted.links[links], starts.real, starts.imag, ends.real, ends.imag])
    # Past what print can show, ends snap to an ever coarser grid and the strokes that coincide are drawn once.
    exact, grid = rows, 1.0
    while len(rows) > MOST_STROKES:
        snapped = np.column_stack([exact[:, 0], (exact[:, 1:] / grid).round() * grid])
        rows, grid = np.unique(snapped, axis=0), grid * 2
    for number, band in enumerate(painted.bands):
        own = rows[rows[:, 0] == number, 1:]
        if len(sheet.ground.courses.points):
            strokes = _strokes(own)
        else:
            strokes = [f"M{a:.1f} {b:.1f}L{c:.1f} {d:.1f}" for a, b, c, d in own.tolist()]
        yield from _paths(strokes, _pen(band, sheet.weight))


def _arrows(sheet: Sheet) -> Iterator[str]:
    scene = sheet.scene
    direction = np.array([link.direction for link in scene.network.links])
    along = (sheet.points[scene.end] - sheet.points[scene.start]) * direction
    marked = {scene.link_index[link] for marks in scene.network.marks for link in marks.links}
    is_marked = np.zeros(len(along), bool)
    is_marked[list(marked)] = True
    centres = sheet.middles + is_marked * along / 4 * (1 - 2j * scene.bow)
    for share, is_wanted in ((0.5, ~is_marked), (0.75, is_marked)):
        bent, spots, headings = sheet.ground.courses.at_share(share)
        wanted = is_wanted[bent]
        centres[bent[wanted]], along[bent[wanted]] = spots[wanted], (headings * direction[bent])[wanted]
    shown = np.flatnonzero(np.abs(along) >= SHORTEST_ARROWED)
    strokes = []
    for link in shown[np.argsort(-np.abs(along[shown]))][:MOST_DOTS].tolist():
        unit = along[link] / abs(along[link]) * max(sheet.weight, 0.6)
        centre = centres[link]
        strokes.append("M" + "L".join(_xy(centre + unit * corner) for corner in (6, -5 + 5j, -5 - 5j)) + "Z")
    return _paths(strokes, f'fill="{INK}" stroke="#ffffff" stroke-width="0.8"')


def _dots(sheet: Sheet, painted: Painted) -> Iterator[str]:
    if len(sheet.points) > MOST_DOTS:
        return
    radius = 4 * sheet.weight
    for point, band in zip(sheet.points.tolist(), painted.nodes.tolist(), strict=True):
        yield (
            f'<circle cx="{point.real:.1f}" cy="{point.imag:.1f}" r="{radius:.1f}" stroke="{INK}" '
            f'stroke-width="{sheet.weight:.1f}" fill="{painted.bands[band].colour if band >= 0 else "#ffffff"}"/>'
        )


def _marked(sheet: Sheet, marks: Marks) -> list[complex]:
    scene = sheet.scene
    nodes = [sheet.points[scene.node_index[node]] for node in marks.nodes]
    return nodes + [sheet.middles[scene.link_index[link]] for link in marks.links]


def _symbol(symbol: Symbol, at: complex, size: float) -> str:
    outline, fill, stroke = SYMBOLS[symbol]
    return (
        f'<path d="{outline}" transform="translate({_xy(at)}) scale({size:.2f})" fill="{fill}" stroke="{stroke}" '
        f'stroke-width="{2 if fill == "none" else 1.2}"/>'
    )


def _symbols(sheet: Sheet) -> Iterator[str]:
    groups = [(marks.symbol, _marked(sheet, marks)) for marks in sheet.scene.network.marks]
    groups += [(each.symbol, [at for at in each.points.tolist() if _inside(sheet, at)]) for each in sheet.ground.finds]
    for symbol, exact in groups:
        spots = exact
        grid = 8.0
        while len(spots) > MOST_SYMBOLS:
            spots = list({(spot.real // grid, spot.imag // grid): spot for spot in exact}.values())
            grid *= 1.5
        size = 1.0 if len(spots) <= 10 else max(sheet.weight, 0.55)
        yield from (_symbol(symbol, spot, size) for spot in spots)


def _text(text: str, at: complex, attributes: str = "", colour: str = INK) -> str:
    return f'<text x="{at.real:.1f}" y="{at.imag + 3.8:.1f}" fill="{colour}" {attributes}>{escape(text)}</text>'


def _short(text: str) -> str:
    return text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"


def _labels(sheet: Sheet, colouring: Colouring | None, unplaced: list[str]) -> Iterator[str]:
    """Ids, and on a small network the values too, wherever they cover nothing else. The rest go to `unplaced`."""
    network = sheet.scene.network
    if len(network.nodes) > MOST_LABELLED_NODES or len(network.links) > 3 * MOST_LABELLED_NODES:
        return
    room = Room(WIDTH, sheet.height)
    room.ink_lines(*_segments(sheet)[:2])
    for spot in (*sheet.points, *sheet.middles):
        room.ink_spot(spot, 4 * sheet.weight)
    for marks in network.marks:
        for spot in _marked(sheet, marks):
            room.ink_spot(spot, 9)
    for spot in (at for each in sheet.ground.finds for at in each.points.tolist() if _inside(sheet, at)):
        room.ink_spot(spot, 9)
    node_values: Iterable[str] = [""] * len(network.nodes)
    link_values: Iterable[str] = [""] * len(network.links)
    if isinstance(colouring, Scale) and len(network.nodes) <= MOST_VALUED_NODES:
        shown = colouring.links if colouring.nodes is None else colouring.nodes
        values = ["" if value is None else figure(value, colouring.decimals) for value in shown]
        node_values, link_values = (node_values, values) if colouring.nodes is None else (values, link_values)
    below_first = (1j, -1j, *AROUND[2:])
    groups = [([node.id for node in network.nodes], sheet.points, node_values, AROUND, 'font-weight="600"', INK)]
    if sheet.weight == 1:
        link_names = ["" if link.is_named_by_ends else link.id for link in network.links]
        groups.append((link_names, sheet.middles, link_values, below_first, 'font-style="italic"', MUTED))
    else:
        unplaced += filter(None, link_values)
    crowded, near = [], 8 * max(sheet.weight, 0.7)
    for names, anchors, texts, sides, face, colour in groups:
        for name, anchor, value in zip(names, anchors, texts, strict=True):
            wanted = [_short(text) for text in (name, value) if text]
            if not wanted:
                continue
            if (centre := room.claim(anchor, near, _box(wanted), sides)) is None:
                crowded.append((wanted, anchor, sides, face, colour))
            else:
                yield from _label(wanted, centre, face, colour)
    # What found no room beside its element stands further off on a leader, or else loses its second line.
    for wanted, anchor, sides, face, colour in crowded:
        for lines, reach in (*((wanted, far) for far in LEADERS), (wanted[:1], near)):
            if (centre := room.claim(anchor, reach, size := _box(lines), sides)) is not None:
                if reach in LEADERS:
                    away = anchor - centre
                    inside = 1 / max(2 * abs(away.real) / size.real, 2 * abs(away.imag) / (size.imag + 2))
                    leader = f"M{_xy(anchor - 4 * away / abs(away))}L{_xy(centre + inside * away)}"
                    yield f'<path d="{leader}" fill="none" stroke="{MUTED}" stroke-width="0.5"/>'
                yield from _label(lines, centre, face, colour)
                unplaced += wanted[len(lines) :]
                break
        else:
            unplaced += wanted
    yield from _site_labels(sheet, room)


def _box(lines: list[str]) -> complex:
    return complex(max(text_width(line, FONT_SIZE) for line in lines), 12 * len(lines) - 2)


def _label(lines: list[str], centre: complex, face: str, colour: str) -> Iterator[str]:
    top = centre - 6j * (len(lines) - 1)
    yield _text(lines[0], top, f'text-anchor="middle" {face}', colour)
    yield from (_text(line, top + 12j, 'text-anchor="middle"') for line in lines[1:])


def _legend(sheet: Sheet, painted: Painted, unplaced: int = 0) -> tuple[list[str], float]:
    """The legend, in rows under the drawing, and the height of the whole."""
    parts = [f'<path d="M0 {sheet.height:.1f}H{WIDTH}" stroke="#c9d5d8" fill="none"/>']
    at = complex(4, sheet.height + 16)

    def slot(width: float) -> complex:
        nonlocal at
        if at.real > 4 and at.real + width > WIDTH:
            at = complex(4, at.imag + LEGEND_ROW)
        at += width + 12
        return at - width - 12

    shown = [marks for marks in sheet.scene.network.marks if marks.nodes or marks.links]
    shown += [Marks(each.symbol, each.label) for each in sheet.ground.finds]
    if painted.label:
        parts.append(_text(painted.label, slot(WIDTH), 'font-weight="600"'))
        for band in (band for band in painted.bands if band.label not in {marks.label for marks in shown}):
            spot = slot(26 + text_width(band.label, FONT_SIZE) * 0.9)
            parts += [f'<path d="M{_xy(spot + 2)}h18" {_pen(band, 1)}/>', _text(band.label, spot + 26)]
        at = complex(WIDTH, at.imag)
    for marks in shown:
        spot = slot(24 + text_width(marks.label, FONT_SIZE) * 0.9)
        parts += [_symbol(marks.symbol, spot + 10, 0.85), _text(marks.label, spot + 24)]
    notes = [] if sheet.scene.to_scale else [_("Diagram not to scale")]
    if unplaced:
        notes.append(_("Labels left out for lack of room: %(count)s") % {"count": unplaced})
    for note in notes:
        parts.append(_text(note, slot(text_width(note, FONT_SIZE)), 'font-style="italic"', MUTED))
    return parts, at.imag + 14

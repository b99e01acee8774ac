"""Positions that are probably a slip. `static/js/places.js` asks the same questions as they are typed."""

from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from hydro_site.intake.places.names import candidates

__all__ = ["BOXES", "DOUBTS", "position_doubt"]

# South, north, west and east, in degrees. Status: our own round figures, about 0.2° wider than each region with its
# islands. They are not official boundaries, and serve only to ask a question.
BOXES = {
    "Piemonte": (43.8, 46.7, 6.4, 9.4),
    "Valle d'Aosta": (45.2, 46.2, 6.6, 8.2),
    "Lombardia": (44.4, 46.9, 8.3, 11.7),
    "Trentino-Alto Adige": (45.4, 47.3, 10.1, 12.7),
    "Veneto": (44.6, 46.9, 10.4, 13.3),
    "Friuli-Venezia Giulia": (45.4, 46.9, 12.1, 14.1),
    "Liguria": (43.5, 44.9, 7.3, 10.3),
    "Emilia-Romagna": (43.5, 45.4, 9.0, 13.0),
    "Toscana": (42.0, 44.7, 9.5, 12.6),
    "Umbria": (42.1, 43.8, 11.7, 13.5),
    "Marche": (42.5, 44.2, 12.0, 14.1),
    "Lazio": (40.6, 43.1, 11.2, 14.2),
    "Abruzzo": (41.5, 43.1, 12.8, 15.0),
    "Molise": (41.1, 42.3, 13.7, 15.4),
    "Campania": (39.8, 41.7, 13.5, 16.0),
    "Puglia": (39.6, 42.4, 14.7, 18.7),
    "Basilicata": (39.7, 41.4, 15.1, 17.1),
    "Calabria": (37.7, 40.4, 15.4, 17.4),
    "Sicilia": (35.3, 39.0, 11.7, 15.9),
    "Sardegna": (38.6, 41.5, 7.9, 10.1),
}
DOUBTS = {
    "position_zero": _("The position is 0, 0: a point in the Atlantic, which stands for no position."),
    "position_swapped": _("Latitude and longitude seem to be swapped."),
    "position_far": _("The position is outside the municipality's region."),
    "position_abroad": _("The position is outside Italy, and no municipality is given."),
}


def _within(regions: Iterable[str], latitude: float, longitude: float) -> bool:
    boxes = (BOXES[region] for region in regions)
    return any(south <= latitude <= north and west <= longitude <= east for south, north, west, east in boxes)


def position_doubt(latitude: float | None, longitude: float | None, municipality_text: str = "") -> str:
    """A key of `DOUBTS`, or "". A place that is not in ISTAT's list may be anywhere."""
    if latitude is None or longitude is None:
        return ""
    if latitude == longitude == 0:
        return "position_zero"
    regions = {town.region for town in candidates(municipality_text)}
    if _within(regions or BOXES, latitude, longitude):
        return ""
    if _within(BOXES, longitude, latitude):
        return "position_swapped"
    if regions:
        return "position_far"
    return "" if municipality_text.strip() else "position_abroad"

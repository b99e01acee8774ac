"""The columns of a sewer's tables. Aliases are the headers of Italian reports and of engineers' spreadsheets."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from hydro_site.intake.tables import ChoiceColumn, Column, JoinedColumn, NumberColumn, TextColumn

SHAPES = {"circular": pgettext_lazy("section", "Circular"), "ovoid": pgettext_lazy("section", "Ovoid 2:3")}
BORE_RANGE: dict[str, Any] = {"minimum": 20, "maximum": 10_000, "unit": "mm"}
STRICKLER_UNIT = "m⅓/s"


def _people(name: str, label: Any, aliases: list[str], **options: Any) -> NumberColumn:
    return NumberColumn(name, label, maximum=10_000_000, aliases=aliases, **options)


def _length(name: str, label: Any, aliases: list[str], **options: Any) -> NumberColumn:
    return NumberColumn(name, label, unit="m", minimum=0.01, maximum=100_000, aliases=aliases, **options)


def _level(name: str, label: Any, aliases: list[str], **options: Any) -> NumberColumn:
    return NumberColumn(name, label, unit="m", minimum=-500, maximum=9000, aliases=aliases, **options)


def _shape() -> ChoiceColumn:
    synonyms = {"cerchio": "circular", "circle": "circular", "ovoidale": "ovoid", "ovoide": "ovoid", "egg": "ovoid"}
    return ChoiceColumn(
        "shape",
        _("Shape"),
        SHAPES,
        synonyms=synonyms,
        usual=False,
        aliases=["sezione", "section", "tipo di sezione"],
        help_text=_("Circular unless stated. The diameter of an ovoid is its width."),
    )


_STREET = ["strada", "nome via", "road"]
_STREET_RESIDENTS = ["residenti totali attuali", "residenti totali", "residenti via", "residenti strada"]
_STREET_LENGTH = ["lunghezza strada", "lunghezza via"]
_RESIDENTS = ["residenti attuali", "abitanti", "abitanti residenti", "popolazione", "inhabitants", "population"]

REACHES: list[Column | JoinedColumn] = [
    TextColumn(
        "id",
        _("Reach"),
        aliases=["tronco", "ramo", "ramo di rete", "collettore", "collettore ramo di rete", "condotta", "pipe"],
        parts=["name"],
        help_text=_("A name such as “P43 - P41” also gives the two nodes, where the file has no columns for them."),
    ),
    TextColumn(
        "from",
        _("Upstream node"),
        required=True,
        aliases=["da", "monte", "nodo monte", "nodo iniziale", "da nodo", "pozzetto di monte", "from node", "start"],
    ),
    TextColumn(
        "to",
        _("Downstream node"),
        required=True,
        aliases=["a", "valle", "nodo valle", "nodo finale", "a nodo", "pozzetto di valle", "to node", "end"],
        help_text=_("A node that no reach leaves is an outfall."),
    ),
    JoinedColumn("from", "to", aliases=["da - a", "from - to", "monte - valle", "nodi", "nodes"], whole="id"),
    TextColumn("street", _("Street"), aliases=_STREET),
    _length(
        "length_m",
        _("Length"),
        ["lunghezza ramo", "lunghezza tratto", "L", "reach length"],
        parts=["length partial?"],
        required=True,
    ),
    NumberColumn(
        "inner_diameter_mm",
        _("Inner diameter"),
        aliases=["diametro", "diametro tubo", "D", "Di", "Ø", "diameter", "bore"],
        parts=["diameter inner? bore?", "bore inner?", "tube material? diameter", "shape diameter"],
        help_text=_("Leave blank to take it from the nominal diameter, or to have it sized."),
        **BORE_RANGE,
    ),
    NumberColumn(
        "nominal_diameter_mm",
        "DN",
        aliases=["diametro nominale", "diametro esterno", "De"],
        parts=["nominal_size outer? diameter? material?"],
        help_text=_("A nominal diameter of the chosen catalogue."),
        **BORE_RANGE,
    ),
    NumberColumn(
        "slope_permille",
        _("Slope"),
        unit="‰",
        minimum=-1000,
        maximum=1000,
        aliases=["i", "pend", "gradient"],
        parts=["slope invert? mean?"],
        help_text=_("In per mille, unless the header gives another unit. Blank: from inverts, or designed."),
    ),
    _people(
        "residents",
        _("Residents"),
        _RESIDENTS,
        parts=["people partial? present?"],
        help_text=_("Replaces the reach's share of its street."),
    ),
    _people(
        "future_residents",
        _("Future residents"),
        ["abitanti futuri", "futuri"],
        parts=["people future partial?"],
        usual=False,
    ),
    _people(
        "equivalent_inhabitants",
        _("Equivalent inhabitants"),
        ["equivalenti per att. commerciali e servizi", "equivalenti", "AE"],
        parts=["equivalent_people partial? industrial? flow?", "people equivalent partial? industrial?"],
        help_text=_("For shops, hotels and services."),
    ),
    _level(
        "invert_from_m",
        _("Upstream invert"),
        ["quota scorrimento monte", "scorrimento monte", "quota fondo monte", "quota monte"],
        parts=["level? invert start"],
        usual=False,
        help_text=_("Only where it differs from the node's."),
    ),
    _level(
        "invert_to_m",
        _("Downstream invert"),
        ["quota scorrimento valle", "scorrimento valle", "quota fondo valle", "quota valle"],
        parts=["level? invert end"],
        usual=False,
        help_text=_("Only where it differs from the node's."),
    ),
    _shape(),
    NumberColumn(
        "strickler",
        "Ks",
        unit=STRICKLER_UNIT,
        minimum=0.001,
        maximum=1000,
        aliases=["scabrezza", "coefficiente di Strickler"],
        parts=["strickler roughness? coefficient?", "roughness coefficient?"],
        usual=False,
        help_text=_("Only where it differs from the network's."),
    ),
    _people(
        "street_residents",
        _("Residents of the street"),
        _STREET_RESIDENTS,
        usual=False,
        help_text=_("Instead of the table of streets."),
    ),
    _length(
        "street_length_m",
        _("Length of the street"),
        _STREET_LENGTH,
        usual=False,
        help_text=_("Instead of the table of streets."),
    ),
]
OF_THE_PIPE = (
    *("inner_diameter_mm", "nominal_diameter_mm", "shape", "strickler"),
    *("slope_permille", "invert_from_m", "invert_to_m"),
)
STREETS = [
    TextColumn("name", _("Street"), required=True, aliases=[*_STREET, "nome"]),
    _people("residents", _("Residents"), [*_RESIDENTS, *_STREET_RESIDENTS], required=True),
    _length("length_m", _("Length"), _STREET_LENGTH, help_text=_("Blank is the length of its reaches.")),
]
NODES = [
    TextColumn("id", _("Node"), required=True, aliases=["pozzetto", "picchetto", "nome", "manhole", "name"]),
    _level(
        "ground_m",
        pgettext_lazy("at a node", "Ground level"),
        ["quota terreno", "terreno", "piano campagna", "quota chiusino"],
        parts=["level? ground"],
    ),
    _level(
        "invert_m",
        _("Invert level"),
        ["quota scorrimento", "scorrimento", "quota fondo", "fondo"],
        parts=["level? invert"],
    ),
    NumberColumn(
        "inflow_ls",
        _("Point inflow"),
        unit="l/s",
        maximum=1_000_000,
        aliases=["portata", "portata immessa", "immissione"],
        parts=["flow industrial? supply?"],
        help_text=_("Added as it is, with no peak factor."),
    ),
    NumberColumn(
        "x",
        "x",
        minimum=-1e9,
        maximum=1e9,
        usual=False,
        aliases=["est", "east"],
        help_text=_("For the drawing, and to check the lengths."),
    ),
    NumberColumn(
        "y",
        "y",
        minimum=-1e9,
        maximum=1e9,
        usual=False,
        aliases=["nord", "north"],
        help_text=_("For the drawing, and to check the lengths."),
    ),
]
PIPE_PRICES = [
    NumberColumn(
        "diameter_mm",
        _("Diameter"),
        required=True,
        aliases=["DN"],
        help_text=_("The nominal diameter, or else the inner one."),
        **BORE_RANGE,
    ),
    NumberColumn("price_eur_m", _("Price"), unit="€/m", maximum=100_000, required=True, aliases=["prezzo unitario"]),
    _shape(),
]

"""The columns of a sewer's tables. Aliases are the headers of Italian reports and of engineers' spreadsheets."""

import re
from typing import Any

from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.mapped import OUTLINE, VERTICES
from hydro_site.cases.planning import EXISTING
from hydro_site.intake.fields import quoted
from hydro_site.intake.numbers import Mark
from hydro_site.intake.tables import ChoiceColumn, Column, JoinedColumn, NumberColumn, TextColumn
from hydro_site.intake.tables.columns import CellError
from sewer.rain.fields import CoefficientColumn
from sewer.services.materials import material_named

SHAPES = {"circular": pgettext_lazy("section", "Circular"), "ovoid": pgettext_lazy("section", "Ovoid 2:3")}
REACH_SHAPES = SHAPES | {
    "rectangular": pgettext_lazy("section", "Rectangular"),
    "trapezoidal": pgettext_lazy("section", "Trapezoidal"),
}
TYPES = {
    "gravity": pgettext_lazy("reach", "Gravity"),
    "pumped": pgettext_lazy("reach", "Pumped"),
    "structure": pgettext_lazy("reach", "Structure"),
}
_PVC_CLASSES = {f"pvc_sn{stiffness}": f"PVC SN{stiffness}" for stiffness in (2, 4, 8)}
CATALOGUE_NAMES: dict[str, Any] = {key: f"{name} (UNI EN 1401)" for key, name in _PVC_CLASSES.items()} | {
    "concrete": _("Concrete (UNI EN 1916)"),
    "stoneware": _("Stoneware (UNI EN 295)"),
    "corrugated": _("Corrugated PE or PP, by outer diameter (UNI EN 13476)"),
}
MATERIALS: dict[str, Any] = {
    "pvc": "PVC",
    **_PVC_CLASSES,
    "concrete": pgettext_lazy("material", "Concrete"),
    "stoneware": pgettext_lazy("material", "Stoneware"),
    "corrugated": pgettext_lazy("material", "Corrugated PE or PP"),
    "cast_iron": pgettext_lazy("material", "Cast iron"),
    "other": pgettext_lazy("material", "Other"),
}
BORE_RANGE: dict[str, Any] = {"minimum": 20, "maximum": 10_000, "unit": "mm"}
STRICKLER_UNIT = "m⅓/s"


class _MaterialColumn(ChoiceColumn):
    """A material, also by any of its trade names."""

    def parse(self, cell: Any) -> Any:
        try:
            return super().parse(cell)
        except CellError:
            if isinstance(cell, str) and (material := material_named(cell)):
                return material
            raise


class _DiameterColumn(NumberColumn):
    """Says what is wrong with two sides that the reading of the table could not take for a section."""

    def _read(self, cell: Any, unit: str, factor: float, mark: Mark | None) -> float:
        if isinstance(cell, str) and re.search(r"\d ?[x×*/] ?\d", cell[:60], re.IGNORECASE):
            message = gettext(
                "“%(value)s” gives two sides. An ovoid's are as 2 to 3; for any other section, give its shape, "
                "width and height."
            )
            raise CellError(message % {"value": quoted(cell)})
        return super()._read(cell, unit, factor, mark)


def _synonyms(**words: str) -> dict[str, str]:
    return {word: choice for choice, listed in words.items() for word in listed.split(", ")}


def _flow(name: str, label: Any, aliases: list[str], **options: Any) -> NumberColumn:
    return NumberColumn(name, label, unit="l/s", maximum=1_000_000, aliases=aliases, usual=False, **options)


def _side(name: str, label: Any, aliases: list[str], **options: Any) -> NumberColumn:
    return NumberColumn(name, label, unit="m", maximum=50, aliases=aliases, usual=False, **options)


def _people(name: str, label: Any, aliases: list[str], **options: Any) -> NumberColumn:
    return NumberColumn(name, label, maximum=10_000_000, aliases=aliases, **options)


def _length(name: str, label: Any, aliases: list[str], **options: Any) -> NumberColumn:
    return NumberColumn(name, label, unit="m", minimum=0.01, maximum=100_000, aliases=aliases, **options)


def _level(name: str, label: Any, aliases: list[str], **options: Any) -> NumberColumn:
    return NumberColumn(name, label, unit="m", minimum=-500, maximum=9000, aliases=aliases, **options)


def _area(name: str, label: Any, aliases: list[str], **options: Any) -> NumberColumn:
    return NumberColumn(name, label, unit="ha", maximum=100_000, aliases=aliases, **options)


def _shape() -> ChoiceColumn:
    synonyms = _synonyms(
        circular="cerchio, circle, circ, tonda",
        ovoid="ovoidale, ovoide, egg, ov, ovo, ovoidale inglese",
        rectangular="rettangolo, rett, scatolare, scat, quadrata, box, rectangle, rect",
        trapezoidal="trapezia, trapezoidale, trapezio, trap, trapezoid",
    )
    return ChoiceColumn(
        "shape",
        _("Shape"),
        REACH_SHAPES,
        synonyms=synonyms,
        usual=False,
        aliases=["sezione", "section", "tipo di sezione"],
        help_text=_("Circular unless stated. The diameter of an ovoid is its width."),
    )


_STREET = ["strada", "nome via", "road"]
_STREET_RESIDENTS = ["residenti totali attuali", "residenti totali", "residenti via", "residenti strada"]
_STREET_LENGTH = ["lunghezza strada", "lunghezza via"]
_RESIDENTS = ["residenti attuali", "abitanti", "abitanti residenti", "popolazione", "inhabitants", "population"]
_RUNOFF = ["coefficiente di afflusso", "coefficiente di deflusso"]
_BY_SURFACE = _("In place of one area and its coefficient: the reach's own surfaces of this kind.")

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
    _DiameterColumn(
        "inner_diameter_mm",
        _("Inner diameter"),
        aliases=["diametro", "diametro tubo", "D", "Di", "Ø", "diameter", "bore"],
        parts=["diameter inner? bore?", "bore inner?", "tube material? diameter", "shape diameter"],
        help_text=_("Leave blank to take it from the nominal diameter, or to have it sized."),
        **BORE_RANGE,
    ),
    _DiameterColumn(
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
    _side(
        "width_m",
        pgettext_lazy("of a section", "Width"),
        ["base", "largh", "larg", "larghezza fondo", "larghezza interna", "larghezza sezione", "base minore"],
        help_text=_("At the bottom of a rectangular or trapezoidal section."),
    ),
    _side(
        "height_m",
        pgettext_lazy("of a section", "Height"),
        ["altezza interna", "altezza sezione", "alt"],
        minimum=0.02,
        help_text=_("Of a rectangular or trapezoidal section."),
    ),
    NumberColumn(
        "side_slope",
        _("Side slope"),
        maximum=100,
        aliases=["scarpa", "scarpa sponde"],
        usual=False,
        help_text=_("Of a trapezoidal section: run over rise."),
    ),
    _MaterialColumn(
        "material",
        _("Material"),
        MATERIALS,
        usual=False,
        help_text=_("Only where it differs from the catalogue's. It gives the bore of the DN, and does not set Ks."),
    ),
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
    _flow(
        "inflow_ls",
        _("Added flow"),
        ["portata", "portata propria", "portata immessa", "flow"],
        help_text=_("A peak flow of the reach's own, without what comes from upstream. It takes no peak factor."),
    ),
    ChoiceColumn(
        "type",
        _("Type of reach"),
        TYPES,
        synonyms=_synonyms(
            gravity="gravità, a pelo libero, pelo libero, a caduta, caduta, non in pressione",
            pumped="premente, in pressione, pressione, sollevamento, pompaggio, mandata, di mandata, pompa, pump, "
            "force main, rising main",
            structure="stramazzo, luce a battente, bocca tarata, paratoia, orifice, weir",
        ),
        aliases=["tipo", "tipologia", "funzionamento"],
        usual=False,
        help_text=_("By gravity unless stated. A structure, such as a weir, passes its flow on and is not checked."),
    ),
    _flow(
        "pumped_flow_ls",
        _("Pumped flow"),
        ["portata pompe", "portata pompata", "portata sollevamento", "pump flow"],
        above=0,
        help_text=_("What the pumps of a pumped reach lift. Blank is what arrives."),
    ),
    NumberColumn(
        "share_percent",
        _("Share of the flow"),
        unit="%",
        maximum=100,
        aliases=["ripartizione", "quota di ripartizione", "percentuale di ripartizione", "riparto", "split"],
        usual=False,
        help_text=_("On each of the reaches that leave one node."),
    ),
    _flow(
        "onward_flow_ls",
        _("Onward flow"),
        ["portata derivata", "portata di soglia", "portata inizio sfioro", "portata al depuratore"],
        help_text=_("At an overflow, the most that this reach takes. The others that leave the node get the rest."),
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
    EXISTING,
    VERTICES,
    # sewer/reading/areas.py knows the other headers of these, which only the rest of a table can settle.
    _area(
        "area_ha",
        _("Own drained area"),
        ["area propria", "area scolante"],
        usual=False,
        help_text=_("What drains straight into the reach, without the areas upstream."),
    ),
    CoefficientColumn(
        "runoff_coefficient",
        _("Runoff coefficient"),
        aliases=_RUNOFF,
        usual=False,
        help_text=_("Of the reach's own area, from 0 to 1."),
    ),
    _area("impervious_area_ha", _("Own impervious area"), [], usual=False, help_text=_BY_SURFACE),
    _area("semipervious_area_ha", _("Own semi-pervious area"), [], usual=False, help_text=_BY_SURFACE),
    _area("pervious_area_ha", _("Own pervious area"), [], usual=False, help_text=_BY_SURFACE),
    NumberColumn(
        "onward_dilution",
        _("Onward dilution"),
        minimum=1,
        maximum=100,
        aliases=["rapporto di diluizione", "coefficiente di diluizione", "diluizione", "dilution"],
        usual=False,
        help_text=_("At an overflow, in place of the onward flow: this multiple of the mean foul flow."),
    ),
]
CATCHMENTS = [
    TextColumn("id", _("Catchment"), aliases=["bacino", "sottobacino", "nome", "name", "subcatchment"]),
    TextColumn(
        "reach",
        _("Reach"),
        required=True,
        aliases=["tronco", "ramo", "collettore", "condotta", "recapito", "pipe"],
        help_text=_("The one that it drains into."),
    ),
    _area("area_ha", _("Area"), ["superficie", "area scolante"], help_text=_("Blank: from the outline.")),
    CoefficientColumn("runoff_coefficient", _("Runoff coefficient"), aliases=_RUNOFF),
    OUTLINE,
]
OF_THE_PIPE = (
    *("inner_diameter_mm", "nominal_diameter_mm", "shape", "strickler"),
    *("width_m", "height_m", "side_slope", "material", "type", "pumped_flow_ls"),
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
    _level(
        "water_level_m",
        _("Level of the receiving water"),
        [
            *("livello recapito", "livello ricettore", "livello allo sbocco", "livello idrico", "livello acqua"),
            *("quota pelo libero", "pelo libero", "outfall level", "tailwater"),
        ],
        usual=False,
        help_text=_("At an outfall. Blank is a free fall."),
    ),
    NumberColumn(
        "loss_coefficient",
        _("Loss coefficient"),
        maximum=100,
        aliases=["coefficiente di perdita localizzata", "K perdita"],
        usual=False,
        help_text=_("The manhole's loss, in velocity heads of the reach that leaves it."),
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

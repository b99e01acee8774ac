"""The table `wells`: its columns, the headers that offices give them, and what is too doubtful to read unasked."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from hydro_site.intake.degrees import sexagesimal
from hydro_site.intake.numbers import Mark, NumberError, parse_inches
from hydro_site.intake.tables.columns import CellError, ChoiceColumn, NumberColumn, TextColumn
from hydro_site.intake.tables.headers import Layout
from hydro_site.intake.tables.names import name_key, name_keys
from hydro_site.intake.tables.reading import SAMPLE_ROWS, Reading
from hydro_site.intake.tables.sources import Ground, Source
from hydro_site.intake.tables.units import conversion
from hydro_site.register.exports.lists import unguarded
from hydro_site.register.exports.wells import COLUMNS as EXPORTED
from hydro_site.register.inventory.models import WellState

__all__ = ["COLUMNS", "LAYOUT", "NOTHING", "TABLE"]

TABLE = "wells"
_SHEET_ERROR = re.compile(r"#(N/[AD]|[A-Z/0]{3,8}[!?]|#+)")
NOTHING = frozenset(["-", "--", "–", "—", "/", "//", "?", "n.d.", "N.D.", "n/a", "N/A", "n/d", "N/D"])


class ListText(TextColumn):
    """A dash is a blank, so that it erases nothing."""

    def parse(self, cell: Any) -> str | None:
        text = unguarded(str(cell))
        if _SHEET_ERROR.fullmatch(text):
            raise CellError(gettext("The cell holds the spreadsheet's error %(error)s.") % {"error": text})
        return None if text in NOTHING else super().parse(text)


class CadastralNumber(ListText):
    """Without what a spreadsheet adds to a whole number: 12.0 is 12, and 1.204 is 1204."""

    def parse(self, cell: Any) -> str | None:
        text = super().parse(cell)
        found = re.fullmatch(r"(\d+)[.,]00?|([1-9])[ .](\d{3})", text or "")
        return "".join(found.groups("")) if found else text


class StateColumn(ChoiceColumn):
    def parse(self, cell: Any) -> Any:
        # Without its question mark, "adeguato?" would pass for a fact.
        if cell in NOTHING:
            return None
        if "?" in str(cell):
            raise CellError(gettext("A state with a question mark is not taken as known."))
        return super().parse(cell)


class DegreesColumn(NumberColumn):
    def __init__(self, name: str, label: Any, *, maximum: float, sides: str, **kwargs: Any) -> None:
        super().__init__(name, label, minimum=-maximum, maximum=maximum, unit="°", **kwargs)
        self.sides = sides

    def clean(self, cells: Sequence[Any], unit: str = "", mark: Mark | None = None) -> tuple[Any, list[Any]]:
        """Degrees have no thousands, whatever the file's decimal mark."""
        return super().clean([sexagesimal(cell, self.sides) for cell in cells])


class InchColumn(NumberColumn):
    def clean(self, cells: Sequence[Any], unit: str = "", mark: Mark | None = None) -> tuple[Any, list[Any]]:
        return super().clean([_inches(cell, unit) for cell in cells], unit, mark)


def _inches(cell: Any, unit: str) -> Any:
    if isinstance(cell, str) and not unit and not re.fullmatch(r"[\d.,]*", cell):
        with suppress(NumberError):
            return parse_inches(unguarded(cell))
    return cell


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _axis(names: str) -> list[str]:
    """`Est`, `Coord. Est`, `X_GB`, `Est UTM33 WGS84` and the like."""
    zones = [f"UTM{zone}" for zone in ("", 32, 33, "32N", "33N")]
    datums = ["", "WGS84", "ETRS89", "ED50", "RDN2008"]
    systems = ["", "GB", "Gauss Boaga", "GBE", "GBO", "GB Est", "GB Ovest", *datums]
    systems += [text for zone in zones for datum in datums for text in (f"{zone} {datum}", f"{datum} {zone}")]
    stems = [f"{word} {name}" for name in _names(names) for word in ("", "coord", "coordinata")]
    return sorted({text.strip() for stem in stems for each in systems for text in (f"{stem} {each}", f"{each} {stem}")})


def _text(name: str, label: Any, aliases: str, max_length: int = 200, **options: Any) -> ListText:
    return ListText(name, label, aliases=_names(aliases), max_length=max_length, **options)


_STATES = {
    WellState.TO_SURVEY: "da censire, da rilevare, non censito, non rilevato, da visitare, da verificare, to survey",
    WellState.SURVEYED: "censito, rilevato, visitato, da adeguare, non adeguato, da regolare",
    WellState.FITTED: "adeguato, regolato, con riduttore, riduttore installato, strozzato",
    WellState.CHECKED: "controllato, verificato, collaudato",
    WellState.EXEMPT: "esente, escluso, nessun intervento",
}
_SIZE: dict[str, Any] = {"above": 0, "maximum": 12, "unit": "in"}
_LIST = [
    _text(
        "code",
        EXPORTED["code"],
        "codice pozzo, codice del pozzo, cod pozzo, id pozzo, n pozzo, nr pozzo, num pozzo, numero pozzo, sigla pozzo,"
        "codice opera, cod opera, codice presa, codice captazione, codice regionale, codice pozz, well id, codice, cod,"
        "id, pozzo, sigla, matricola, identificativo, well",
        60,
        required=True,
    ),
    _text(
        "owner",
        EXPORTED["owner"],
        "proprietario, proprietar, intestatario, intestatar, titolare, concessionario, ditta, ragione sociale,"
        "nominativo, cognome e nome, nome e cognome, cognome nome, cognome, proprietà, utente",
    ),
    _text("municipality", EXPORTED["municipality"], "comune, nome comune, comune pozzo, town, municipali"),
    _text("address", EXPORTED["address"], "indirizzo, via, via piazza, indirizzo pozzo, ubicazione, località, street"),
    _text("house_number", _("House number"), "civico, n civico, numero civico, civ", 20),
    _text("cadastral_reference", EXPORTED["cadastral_reference"], "catasto, dati catastali, foglio mappale, cadastral"),
    CadastralNumber("sheet", _("Cadastral sheet"), aliases=_names("foglio, fg, fog, foglio catastale"), max_length=40),
    CadastralNumber("parcel", _("Cadastral parcel"), aliases=_names("mappale, mapp, particella, part, p.lla")),
    DegreesColumn(
        "latitude", EXPORTED["latitude"], maximum=90, sides="NS", aliases=_names("lat, lat N, lat WGS84, latitudine N")
    ),
    DegreesColumn(
        "longitude",
        EXPORTED["longitude"],
        maximum=180,
        sides="EWO",
        aliases=_names("lon, long, lng, lon E, long E, lon WGS84, long WGS84, longitudine E, longitudin"),
    ),
    NumberColumn("easting", _("Easting"), maximum=2e7, unit="m", aliases=_axis("est, x, east, e")),
    NumberColumn("northing", _("Northing"), maximum=2e7, unit="m", aliases=[*_axis("nord, y, north"), "N GB", "N UTM"]),
    _text("crs", _("Coordinate system"), "epsg, sistema di riferimento, sistema, sr, srid", 60),
    _text("use", EXPORTED["use"], "uso, utilizzo, tipo uso, tipo di uso, destinazione d'uso, uso prevalente", 100),
    StateColumn(
        "state",
        EXPORTED["state"],
        dict(WellState.choices),
        synonyms={word: state.value for state, words in _STATES.items() for word in _names(words)},
        aliases=_names("stato, stato pozzo, stato del pozzo, situazione, status"),
    ),
    InchColumn(
        "outlet_in",
        _("Diameter of the outlet"),
        aliases=_names("diametro, diam, diametro bocca, diametro uscita, bocca, outlet, diameter"),
        **_SIZE,
    ),
    InchColumn("reducer_in", _("Reducer"), aliases=_names("riduttore, diametro riduttore"), **_SIZE),
    NumberColumn(
        "flow_before_ls",
        _("Flow before"),
        maximum=500,
        unit="l/s",
        aliases=_names("portata, q, portata misurata, portata attuale, portata iniziale, portata prima, flow"),
    ),
    _text("note", EXPORTED["note"], "note, nota, notes, annotazioni, osservazioni", 10_000),
]
COLUMNS = {column.name: column for column in _LIST}
# These yield to any other header for the same column.
_WEAK = (
    frozenset(["id", "pozzo", "well", "sigla", "matricola", "identificativo", "utente", "localita", "proprieta"]),
    frozenset(["codice", "cod", "code", "ubicazione", "ditta"]),
)
_WORKED_OUT = ("flow_after_ls", "estimated_saving_m3_year", "measured_saving_m3_year", "updated_at")
_A_CODE = re.compile(r"(cod|codice|id)[\W_]", re.IGNORECASE)
_LIKE_DEGREES = re.compile(r"[NSEWO+-]? ?\d{1,2}(([.,]\d+)? ?([NSEWO]?$|[°º:])| \d\d? )")
_AXES = {"easting": "longitude", "northing": "latitude"}


def _sample(source: Source) -> list[Any]:
    return [cell for cell in source.cells if cell != "" and cell not in NOTHING][:SAMPLE_ROWS]


def _ask(source: Source) -> None:
    """Leave it unread until the user says what it is."""
    source.read_as(None, Ground.TOLD)
    source.is_doubt = True


def _is_in_degrees(source: Source) -> bool:
    cells = _sample(source)
    small = [cell for cell in cells if _LIKE_DEGREES.match(str(cell))]
    return len([cell for cell in small if cell not in (0, "0")]) > len(cells) / 2


def _is_in_metres(source: Source) -> bool:
    cells = _sample(source)
    return sum(bool(re.match(r"\d{6,8}([.,]\d+)?$", str(cell))) for cell in cells) > len(cells) / 2


def _is_doubtful(source: Source) -> bool:
    """Whether its header or most of its cells leave room for another meaning or another unit."""
    column, cells = source.column, _sample(source)
    assert column
    if source.ground >= Ground.PARTS:
        return True
    if isinstance(column, ListText):
        return column.name not in ("code", "crs") and bool(_A_CODE.match(source.header))
    if column.name == "flow_before_ls" and not source.states_unit:
        return not all(re.search(r"\d ?[a-z]", str(cell)) for cell in cells)
    if column.name in ("state", "outlet_in", "reducer_in"):
        unit = "" if source.factor == 1 else source.unit
        faults = sum(bool(column.clean([cell], unit)[1]) for cell in cells[:200])
        return faults > len(cells[:200]) / 2
    return False


def _counts_the_rows(source: Source) -> bool:
    """Such an id may name another well once the list is sorted."""
    if source.ground == Ground.TOLD or name_key(source.header) != "id" or len(source.cells) < 3:
        return False
    return any(source.texts == list(map(str, range(first, first + len(source.cells)))) for first in (0, 1))


def _refine(reading: Reading) -> None:
    worked_out = name_keys([*_WORKED_OUT, *(EXPORTED[name] for name in _WORKED_OUT)])
    for source in [each for each in reading.sources if each.ground != Ground.TOLD]:
        if name_key(source.header) in worked_out:
            reading.set_aside(source)
        elif source.column and not source.is_empty:
            _settle(source)
    for weak in _WEAK:
        for source in [each for each in reading.sources if each.column and each.ground != Ground.TOLD]:
            rivals = [each for each in reading.sources if each.column is source.column and not each.is_empty]
            if name_key(source.header) in weak and any(name_key(each.header) not in weak for each in rivals):
                _ask(source)
                source.is_doubt = all(each is source or each.texts != source.texts for each in rivals)
    if (code := reading.source("code")) and _counts_the_rows(code):
        _ask(code)
    owner = reading.source("owner")
    first_names = [each for each in reading.sources if name_key(each.header) == "nome" and not each.column]
    if owner and name_key(owner.header) == "cognome" and first_names and "Nome" not in reading.context.choices:
        names = [" ".join(filter(None, pair)) for pair in zip(owner.texts, first_names[0].texts, strict=True)]
        reading.derive("owner", names, owner, first_names[0])


def _settle(source: Source) -> None:
    assert source.column
    name = source.column.name
    if name in ("latitude", "longitude") and source.ground <= Ground.ALIAS and conversion(source.unit, "m") is None:
        # What follows in brackets is a datum or a notation, such as (WGS84) or (gradi).
        source.unit = ""
    if name in _AXES and source.factor is None:
        source.unit = ""
    if _is_doubtful(source):
        _ask(source)
    elif name in _AXES and _is_in_degrees(source):
        source.read_as(COLUMNS[_AXES[name]], Ground.ALIAS)
    elif name in _AXES.values() and _is_in_metres(source):
        source.read_as(COLUMNS["easting" if name == "longitude" else "northing"], Ground.ALIAS)


LAYOUT = Layout(_LIST, _refine)

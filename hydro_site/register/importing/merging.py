"""Rows against the inventory: which well each is, what it changes, and writing that a batch at a time."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from django.db import connection, transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from hydro_site.findings import Progress
from hydro_site.intake import places
from hydro_site.intake.fields import decimal_mark, quoted
from hydro_site.intake.numbers import write_number
from hydro_site.intake.tables.names import name_key, name_keys
from hydro_site.register.accounts.models import Office
from hydro_site.register.importing import suspicions
from hydro_site.register.importing.rows import Row
from hydro_site.register.inventory import history, matching, standing, store
from hydro_site.register.inventory.models import USES, Change, FormerCode, Well, WellState

__all__ = ["Merger"]

# Each commit rewrites the pages of the indexes that it touched, so small batches slow a long list.
BATCH = 1200
_ADDED = gettext_noop("Added from the list %(file)s")
_UPDATED = gettext_noop("Updated from the list %(file)s")
_RANKS = (WellState.TO_SURVEY, WellState.SURVEYED, WellState.EXEMPT, WellState.FITTED, WellState.CHECKED)
_FIGURES = ("outlet_in", "reducer_in", "flow_before_ls")
_COMPARED = (*standing.FIELDS, "note")
_WHOLE_NUMBER = re.compile(r"0*(\d+)(?:[.,]00?)?", re.ASCII)


def _as_number(key: str) -> str:
    """The same for 007, 7 and 7.0, and blank for a code that no spreadsheet would take for a whole number."""
    return found[1] if (found := _WHOLE_NUMBER.fullmatch(key)) else ""


def _same(old: Any, new: Any) -> bool:
    """Within what an export rounds away."""
    if isinstance(new, float):
        return old is not None and math.isclose(old, new, rel_tol=0, abs_tol=2e-7)
    return bool(" ".join(old.split()) == new)


def _snapshot(well: Well) -> dict[str, Any]:
    return {name: getattr(well, name) for name in _COMPARED}


@dataclass
class Merger:
    """`doubted` says what to do when a position is questioned: `refuse` the row, `omit` the position or `keep` it."""

    office: Office
    actor_name: str
    file_name: str
    doubted: str
    writes: bool

    def __post_init__(self) -> None:
        self._uses = {key: use for use, label in USES.items() for key in name_keys([use, label])}
        self._newcomers = suspicions.Newcomers(self.office)

    def run(self, rows: list[Row], progress: Progress) -> None:
        """Sets each row's outcome. A batch is written whole or not at all, so an interrupted run can be repeated."""
        keys = self._keys(rows)
        sound = [(row, key) for row, key in zip(rows, keys, strict=True) if not row.faults]
        for start in range(0, len(sound), BATCH):
            if self.writes:
                with transaction.atomic():
                    self._lock([key for _row, key in sound[start : start + BATCH]])
                    self._merge(sound[start : start + BATCH])
            else:
                self._merge(sound[start : start + BATCH])
            progress(start / len(sound))

    def _lock(self, keys: list[str]) -> None:
        """Two imports of one office take turns, and a decision on one of these wells waits for the batch."""
        if connection.features.has_select_for_no_key_update:
            list(Office.objects.select_for_update(no_key=True).filter(pk=self.office.pk).values("pk"))
            ids = [well.pk for well in matching.by_codes(self.office, keys).values()]
            list(Well.objects.select_for_update(no_key=True).filter(pk__in=ids).order_by("pk").values("pk"))

    def _keys(self, rows: list[Row]) -> list[str]:
        """The key under which each row's well is known. Refuses rows that could be two wells, or share one."""
        known = dict(FormerCode.objects.filter(office=self.office).values_list("code_key", "well_id"))
        known |= Well.objects.filter(office=self.office).values_list("code_key", "pk").iterator(5000)
        keys = [row.key for row in rows]
        listed, alike = set(keys), defaultdict(list)
        for key in known:
            if key not in listed and (number := _as_number(key)):
                alike[number].append(key)
        for at, row in enumerate(rows):
            others = [key for key in alike.get(_as_number(keys[at]), ()) if known[key] != known.get(keys[at])]
            if others and keys[at] not in known and len({known[key] for key in others}) == 1:
                keys[at] = others[0]
            elif others and (keys[at] not in known or row.code_is_number):
                codes = ", ".join(sorted([*others, *known.keys() & {keys[at]}])[:5])
                cause = _("It could be any of the wells %(codes)s. Write the code in full, as text.")
                row.faults.append(("code", cause % {"codes": codes}))
        claims = Counter(known.get(key) for row, key in zip(rows, keys, strict=True) if not row.faults)
        for row, key in zip(rows, keys, strict=True):
            if not row.faults and key in known and claims[known[key]] > 1:
                row.faults.append(("code", _("Another row is about the same well, under a different code.")))
        return keys

    def _merge(self, batch: list[tuple[Row, str]]) -> None:
        found = matching.by_codes(self.office, [key for _row, key in batch])
        taken, past = [], suspicions.withdrawn(list(found.values()))
        for row, key in batch:
            well = found.get(key) or Well(office=self.office, code=row.values["code"])
            before, given = _snapshot(well), well.given
            if not well.pk:
                suspicions.question_new_code(row)
            elif _as_number(key) and key != row.key:
                self._question_identity(row, well)
            wanted = {} if row.faults else self._wanted(row, well, past.get(well.pk, {}))
            if not (well.pk or row.faults):
                self._newcomers.question(row, wanted)
            if row.faults:
                continue
            for name, value in wanted.items():
                setattr(well, name, value)
            taken.append((row, well, before, given, wanted))
        matching.settle([well for _row, well, _before, _given, wanted in taken if wanted])
        added, updated, reworked = [], [], []
        for row, well, before, given, wanted in taken:
            row.remarks += [
                (name, _kept()) for name in _FIGURES if name in wanted and getattr(well, name) != wanted[name]
            ]
            changes = {name: [before[name], value] for name, value in _snapshot(well).items() if value != before[name]}
            row.outcome = "added" if not well.pk else "updated" if changes else "unchanged"
            if not well.pk:
                added.append(well)
            elif changes:
                updated.append((well, changes))
            elif well.given != given:
                reworked.append(well)
        if self.writes and (wells := [*added, *(well for well, _changes in updated), *reworked]):
            store.save(wells)
            history.record(added, self.actor_name, _ADDED, file=self.file_name)
            line = {"actor_name": self.actor_name[:150], "what": _UPDATED}
            Change.objects.bulk_create(
                Change(well=well, details={"fields": changes, "values": {"file": self.file_name}}, **line)
                for well, changes in updated
            )

    @staticmethod
    def _question_identity(row: Row, well: Well) -> None:
        """7 is the well 007 only if nothing else in the row says otherwise."""
        words = {"code": quoted(well.code)}
        if suspicions.differences(row.values, well) & {"owner", "municipality"}:
            cause = _("It may be the well %(code)s, but the owner or the municipality differs. Write the code in full.")
            row.faults.append(("code", cause % words))
        else:
            row.remarks.append(("code", _("Taken for the well %(code)s, which differs only by zeros.") % words))

    def _wanted(self, row: Row, well: Well, past: suspicions.Past) -> dict[str, Any]:
        """The fields that the row would change."""
        values = _joined(row, well)
        suspicions.question_clash(row, values, well)
        if "use" in values and not _same(well.use, values["use"]):
            values["use"] = self._uses.get(name_key(values["use"]), values["use"])
        if past:
            _leave_withdrawn(row, values, well, past)
        note, state = values.pop("note", ""), values.pop("state", "")
        wanted = {name: value for name, value in values.items() if not _same(getattr(well, name), value)}
        if note not in " ".join(well.note.split()):
            wanted["note"] = f"{well.note}\n{note}".strip()
        if wanted.keys() & standing.POSITION:
            wanted |= {name: values[name] for name in standing.POSITION}
            self._question_position(row, wanted, values.get("municipality", well.municipality))
        # What was measured after the work was judged against these.
        for name in _FIGURES if well.flow_after_ls is not None else ():
            if wanted.pop(name, None) is not None:
                row.remarks.append((name, _kept()))
        outlet, reducer = (wanted.get(name, getattr(well, name)) for name in _FIGURES[:2])
        if wanted.keys() & _FIGURES[:2] and outlet and reducer and reducer >= outlet:
            row.faults.append(("reducer_in", _("A reducer must be narrower than the outlet.")))
        if state and (state := _state(row, well, state, bool(reducer))) != well.state:
            wanted["state"] = state
        return wanted

    def _question_position(self, row: Row, wanted: dict[str, Any], municipality: str) -> None:
        if not (doubt := places.position_doubt(wanted["latitude"], wanted["longitude"], municipality)):
            return
        position = "; ".join(write_number(round(wanted[name], 5), decimal_mark()) for name in standing.POSITION)
        cause = f"{str(places.DOUBTS[doubt]).removesuffix('.')} ({position})."
        if self.doubted == "refuse":
            row.faults.append(("position", cause))
        elif self.doubted == "omit":
            del wanted["latitude"], wanted["longitude"]
            row.remarks.append(("position", cause + " " + _("The position was left out.")))
        else:
            row.remarks.append(("position", cause))


def _kept() -> str:
    return _("The figure from an accepted submission or a measurement was kept.")


def _leave_withdrawn(row: Row, values: dict[str, Any], well: Well, past: suspicions.Past) -> None:
    """An older export must not make the office's own what a submission gave and no longer gives."""
    own = standing.own_values(well)
    stale = {
        name
        for name in values.keys() & past.keys() - {"state"}
        if any(_same(old, values[name]) for old in past[name])
        and not any(_same(now, values[name]) for now in (own[name], getattr(well, name)))
    }
    if state := values.get("state"):
        alike = standing.FITTED if state in standing.FITTED else (state,)
        if _RANKS.index(alike[0]) > _RANKS.index(well.state) and set(alike) & set(past.get("state", ())):
            stale.add("state")
    # An owner or an address alone is no sign of an export: the office's own list is likely to agree on those.
    if not stale & {"state", *_FIGURES}:
        return
    if stale >= set(standing.POSITION):
        stale.add("position")
    else:
        stale -= set(standing.POSITION)
    cause = _("Not taken: it came from a submission that no longer counts. If it is true, enter it on the well's page.")
    for name in sorted(stale):
        values.pop(name, None)
        if name not in standing.POSITION:
            row.remarks.append((name, cause))


def _joined(row: Row, well: Well) -> dict[str, Any]:
    """The row as a well's fields. Half of an address or of a parcel does not replace the whole."""
    values = {name: value for name, value in row.values.items() if name != "code"}
    number, sheet, parcel = (values.pop(name, "") for name in ("house_number", "sheet", "parcel"))
    if street := values.get("address"):
        if number and street.split()[-1] != number:
            values["address"] = f"{street} {number}"[:200]
        elif re.fullmatch(r",? \d\S*", well.address.removeprefix(street)):
            del values["address"]
    elif number and not re.search(rf"(^|[ ,]){re.escape(number)}$", well.address, re.IGNORECASE):
        row.remarks.append(("house_number", _("Not taken: a house number needs its street in the same row.")))
    if (sheet and parcel) or ((sheet or parcel) and not well.cadastral_reference):
        reference = " ".join(filter(None, [sheet and f"Fg. {sheet}", parcel and f"mapp. {parcel}"]))
        values.setdefault("cadastral_reference", reference)
    elif (sheet or parcel) and not _agrees(values.get("cadastral_reference", well.cadastral_reference), sheet, parcel):
        cause = _("Not taken: to change “%(known)s”, give both the sheet and the parcel.")
        row.remarks.append(("sheet" if sheet else "parcel", cause % {"known": quoted(well.cadastral_reference)}))
    return values


def _agrees(reference: str, sheet: str, parcel: str) -> bool:
    """Whether a reference has this sheet, or else this parcel."""
    whole, half = store.parcel_key(reference), store.parcel_key(sheet or parcel)
    return half in (whole, whole.partition("-")[0 if sheet else 2])


def _state(row: Row, well: Well, state: str, has_reducer: bool) -> str:
    """A list only raises a state, and never to checked, which takes the office's own measurement."""
    if state == WellState.CHECKED and well.state != state:
        state = WellState.FITTED.value if has_reducer or well.state == WellState.FITTED else WellState.SURVEYED.value
        cause = _("Only the office's measurement makes a well checked. It was read as “%(state)s”.")
        row.remarks.append(("state", cause % {"state": WellState(state).label}))
    if _RANKS.index(state) >= _RANKS.index(well.state):
        return state
    row.remarks.append(
        (
            "state",
            _("The well stays “%(state)s”: a list never lowers a state.") % {"state": WellState(well.state).label},
        )
    )
    return well.state

"""What the reading of one table may know beyond its own cells."""

import hashlib
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from hydro_site.intake.tables.headers import Layout
from hydro_site.intake.tables.names import name_key
from hydro_site.intake.tables.sources import DERIVED, Source

__all__ = ["Context", "posted_choices", "signature", "split_choice"]

_CHOICE = re.compile(r"([^\[\]]*?)\s*(?:\[([^\[\]]*)\])?")


def _no_names(table: str) -> Collection[str]:
    return ()


@dataclass(frozen=True)
class Context:
    """A choice is a column's name, with a unit in square brackets if wanted, or `-` to set a header aside."""

    table: str = ""
    values: Mapping[str, Any] = field(default_factory=dict)
    """The other fields of the form, as they were given."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """By header, what the user says that it means."""
    is_strict: bool = False
    """Whether a choice for a header that the table lacks is an error. A page may post those of the file before."""
    remembered: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """The choices made for earlier files, by their `signature`."""
    notes: Collection[Mapping[str, Any]] = ()
    """What a stored case kept of how this table was read."""
    siblings: Mapping[str, Layout] = field(default_factory=dict)
    needed: Collection[str] = ()
    """The tables that the form cannot do without."""
    names_in: Callable[[str], Collection[str]] = _no_names
    """The ids that another table of the form lists or refers to."""


def split_choice(choice: str) -> tuple[str, str]:
    found = _CHOICE.fullmatch(choice.strip()[:200])
    return (found[1], found[2] or "") if found else (choice, "")


def posted_choices(data: Mapping[str, Any], table: str) -> dict[str, str]:
    """From a page's `nodes-as:K7` and `nodes-unit:K7`. A blank leaves a column as it is."""
    choices: dict[str, str] = {}
    for prefix, spelt in ((f"{table}-as:", "{}"), (f"{table}-unit:", "[{}]")):
        for key in data:
            if key.startswith(prefix) and (value := data[key]):
                header = key.removeprefix(prefix)
                choices[header] = choices.get(header, "") + spelt.format(value)
    return choices


def signature(table: str, sources: Iterable[Source]) -> str:
    """The same for two files with the same headers, and for a file and the grid that shows it."""
    theirs = (each for each in sources if each.header != each.target and not each.header.startswith(DERIVED))
    keys = sorted({name_key(source.header) for source in theirs if not source.is_empty})
    return hashlib.sha256("|".join([table, *keys]).encode()).hexdigest()[:20]

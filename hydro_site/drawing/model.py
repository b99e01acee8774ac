"""What a calculator hands over to have its network drawn. Every list of values follows the order of the elements."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from hydro_site.findings import Status

Symbol = Literal[
    "source", "sink", "device", "worst", "fail", "warn", "note", "pump", "pressure", "gate", "split", "flood", "piece"
]


class Node(NamedTuple):
    """`x` grows to the east and `y` to the north, in any one unit. A node that lacks either is placed for you."""

    id: str
    x: float | None = None
    y: float | None = None


class Link(NamedTuple):
    """`direction` is 1 for flow from `start` to `end`, -1 for the reverse, and 0 for no arrow.

    `kind` names a link that is not of the network's usual kind.
    """

    id: str
    start: str
    end: str
    direction: int = 1
    kind: str = ""

    @property
    def is_named_by_ends(self) -> bool:
        """Whether the id is like `P43-P41`, and says nothing that the labels of its nodes do not."""
        is_framed = self.id.startswith(self.start) and self.id.endswith(self.end)
        return is_framed and self.id[len(self.start) : -len(self.end)].strip() in ("-", "–", "→", "/")


@dataclass(frozen=True)
class Scale:
    """Colours by a number, in bands. A link whose value is None is drawn faint, under the legend entry `missing`."""

    label: str
    links: Sequence[float | None]
    nodes: Sequence[float | None] | None = None
    decimals: int = 2
    missing: str = ""
    is_listed: bool = False
    """Whether the values are sizes, such as bores, so that the legend may name only those that are there."""


@dataclass(frozen=True)
class Statuses:
    """Colours by the outcome of the checks."""

    label: str
    links: Sequence[Status | None]
    nodes: Sequence[Status | None] | None = None
    missing: str = ""


Difference = Literal["same", "added", "changed", "removed"]


@dataclass(frozen=True)
class Differences:
    """Colours by what became of each element between two states of a network."""

    label: str
    links: Sequence[Difference]
    nodes: Sequence[Difference | None] | None = None
    missing: str = ""


Colouring = Scale | Statuses | Differences


@dataclass(frozen=True)
class Marks:
    """A symbol on some elements, given by id, and its entry in the legend."""

    symbol: Symbol
    label: str
    nodes: Sequence[str] = ()
    links: Sequence[str] = ()


@dataclass(frozen=True)
class Detail:
    """One line of the panel that a click opens. Numbers show with `decimals`; None leaves the line out."""

    label: str
    values: Sequence[float | str | None]
    decimals: int = 2


@dataclass(frozen=True)
class Network:
    """`roots` are the ids that an automatic layout starts from: supplies or outfalls. Labels include their unit."""

    title: str
    nodes: Sequence[Node]
    links: Sequence[Link]
    colourings: Sequence[Colouring] = ()
    marks: Sequence[Marks] = ()
    node_details: Sequence[Detail] = ()
    link_details: Sequence[Detail] = ()
    roots: Sequence[str] = ()
    node_name: str = ""
    link_name: str = ""
    bends: Sequence[str | None] = ()
    """The cell `vertices` of the first links."""
    case: Mapping[str, Any] = field(default_factory=dict)
    """The input, for its `crs`, `background` and `survey`."""
    areas: Sequence[tuple[str, str]] = ()
    """The name and the outline of each polygon that lies under the network."""

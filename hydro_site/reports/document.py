"""The numbering of one report's sections, figures, tables and formulas."""

import re
from collections import Counter
from dataclasses import dataclass, field

from hydro_site.reports.authored import Passage

# Control characters never survive in users' text, so they can mark a reference until its target is numbered.
_REFERENCE = re.compile("\x02([\\w-]+)\x03")
_SENTENCE = re.compile(r">[^<>]{40,}(?=<(?!/pre|/title|/text))")
_SLASHED_UNIT = re.compile(r"(?:(?<![^\s>])[^\s<>]{0,20}\d\u00a0|(?<=\d[ \u00a0]))\w{1,4}/\w{1,4}\b[.,;:)]*")
_CELL = re.compile(r"<td\b.*?</td>", re.DOTALL)
_TEXT = re.compile(r">[^<>]{20,}<")
_LONG_WORD = re.compile(r"[^ \n<>]{20,}")


def break_long_words(html: str) -> str:
    """Let a long name break rather than widen its table. Allowing that of every word slows the layout by a third."""

    def in_text(text: re.Match[str]) -> str:
        return _LONG_WORD.sub(r'<span class="breakable">\g<0></span>', text[0])

    return _CELL.sub(lambda cell: _TEXT.sub(in_text, cell[0]), html)


def keep_units_whole(html: str) -> str:
    """Stop a line from breaking at the slash of `m/s`. A word joiner would too, but would spoil searching the PDF.

    The span takes in the figure and the punctuation. If a line cannot break at its edges, WeasyPrint may go back and
    break after the paragraph's first word.
    """
    return _SENTENCE.sub(lambda text: _SLASHED_UNIT.sub(r'<span class="unbroken">\g<0></span>', text[0]), html)


@dataclass(frozen=True)
class Heading:
    level: int
    number: str
    title: str
    key: str = ""
    """The same in every language. The author's own sections have none."""


@dataclass
class Document:
    headings: list[Heading] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    labels: dict[str, str] = field(default_factory=dict)
    open: list[tuple[str, int]] = field(default_factory=list)
    """The key and level of the sections being written."""
    waiting: list[tuple[str, Passage]] = field(default_factory=list)
    """The author's passages that have no place yet, each with the key of its section."""
    parts: set[str] = field(default_factory=set)
    """The cases whose passages were taken."""
    optional: set[str] = field(default_factory=set)
    """What this report lets its author leave out."""

    def next(self, sequence: str, label: str = "") -> str:
        self.counts[sequence] += 1
        number = str(self.counts[sequence])
        if sequence == "section":
            self.counts["subsection"] = 0
        elif sequence == "subsection":
            number = f"{self.counts['section']}.{number}"
        if label:
            self.labels[label] = number
        return number

    def heading(self, title: str, level: int, label: str, key: str = "") -> Heading:
        number = self.next("section" if level == 1 else "subsection", label)
        self.headings.append(Heading(level, number, title, key))
        return self.headings[-1]

    @staticmethod
    def reference(label: str) -> str:
        return f"\x02{label}\x03"

    def resolve(self, html: str) -> str:
        return _REFERENCE.sub(lambda found: self.labels[found[1]], html)

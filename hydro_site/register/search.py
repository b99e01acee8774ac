"""Finding submissions by the beginnings of their words, in the same way on SQLite and PostgreSQL.

The rarest word is looked up in `Term`. Where every word is `COMMON`, reading the newest submissions in order fills a
page sooner than collecting all that match. Either way the time depends little on the size of the register.
"""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from django.db import connection
from django.db.models import BooleanField, Func, Q, QuerySet, Subquery

from hydro_site.intake import places
from hydro_site.register.frozen import sha256
from hydro_site.register.models import Submission, Term

# A term's first letter says what it is a word of.
TEXT, SUBMITTER, SITE = "t", "s", "k"
_COLUMNS = {TEXT: "text_words", SUBMITTER: "submitter_words"}
_WORD_LENGTH = 40
_MAX_QUERY_WORDS = 8
COMMON = 20_000


def words(*texts: str) -> list[str]:
    """Without case, accents or punctuation. Other letters are spelt in ASCII, which every collation sorts alike."""
    folded = unicodedata.normalize("NFKD", " ".join(texts)).casefold()
    bare = "".join(letter for letter in folded if not unicodedata.combining(letter))
    spelt = (re.sub(r"[^a-z0-9]", lambda other: f"x{ord(other[0]):x}", word) for word in re.findall(r"[^\W_]+", bare))
    return list(dict.fromkeys(word[:_WORD_LENGTH] for word in spelt))


def word_column(*texts: str) -> str:
    return "".join(f" {word}" for word in words(*texts))


def municipality_key(name: str) -> str:
    """The same for "Forlì", "FORLI'" and "Forli (FC)", and for "S. Vito al Tagl." and its full name."""
    return places.municipality_key(name)


def site_term(site_key: str) -> str:
    return SITE + sha256(site_key)[:_WORD_LENGTH]


def index(submission: Submission, site_keys: Iterable[str]) -> None:
    terms = [mark + word for mark, column in _COLUMNS.items() for word in getattr(submission, column).split()]
    terms += map(site_term, site_keys)
    submission.terms.all().delete()
    Term.objects.bulk_create(Term(office_id=submission.office_id, submission=submission, word=term) for term in terms)


def query_words(text: str) -> list[str]:
    return words(text)[:_MAX_QUERY_WORDS]


def rarest(terms: QuerySet[Any, Any], beginnings: Iterable[str], common: int) -> QuerySet[Any, Any] | None:
    """The terms with the rarest of these beginnings, or None if each begins `common` terms or more."""
    found = None
    # A longer one is likely to be rarer, and the others are counted no further than the rarest so far.
    for beginning in sorted(beginnings, key=len, reverse=True):
        holders = terms.filter(word__range=(beginning, beginning + "z" * _WORD_LENGTH))
        if (count := holders.order_by("word")[:common].count()) < common:
            found, common = holders, count
    return found


def among(keys: QuerySet[Any, Any]) -> Q:
    """Rows with these keys. PostgreSQL is given an array, since for a subquery it may choose to read every row."""
    if connection.vendor != "postgresql":
        return Q(pk__in=keys)
    spelt = {"template": "%(expressions)s)", "arg_joiner": " = ANY(ARRAY"}
    return Q(Func("pk", Subquery(keys), output_field=BooleanField(), **spelt))


def containing(submissions: QuerySet[Submission], office_id: int, mark: str, text: str) -> QuerySet[Submission]:
    """Those of an office's submissions in which each word of `text` begins a word."""
    wanted = query_words(text)
    if not wanted:
        return submissions.none()
    for word in wanted:
        submissions = submissions.filter(**{f"{_COLUMNS[mark]}__contains": f" {word}"})
    terms = Term.objects.filter(office_id=office_id).values("submission_id")
    if (holders := rarest(terms, [mark + word for word in wanted], COMMON)) is None:
        return submissions
    # An office's submissions take turns, so their keys run in the order of their dates, and need no sorting.
    return submissions.filter(among(holders)).order_by("-pk")

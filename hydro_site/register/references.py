"""The authority's own protocol number among the words by which a submission is found."""

from hydro_site.register import search
from hydro_site.register.models import Submission, Term

__all__ = ["index", "with_words"]

# The number's words follow the revision's after two spaces, so that either can be replaced alone.
_BREAK = "  "


def with_words(text_words: str, number: str) -> str:
    """Protocol systems pad their numbers with zeros, which nobody types."""
    words = search.words(number)
    bare = [word.lstrip("0") for word in words if word.isdecimal()]
    added = search.word_column(*words, *bare)
    return text_words.partition(_BREAK)[0] + (f" {added}" if added else "")


def index(submission: Submission) -> None:
    """Bring `text_words` and the terms in step with `authority_protocol`. The caller saves the submission."""
    before = set(submission.text_words.split())
    submission.text_words = with_words(submission.text_words, submission.authority_protocol)
    after = set(submission.text_words.split())
    submission.terms.filter(word__in=[search.TEXT + word for word in before - after]).delete()
    Term.objects.bulk_create(
        Term(office_id=submission.office_id, submission=submission, word=search.TEXT + word) for word in after - before
    )

"""The guides, rendered from the Markdown that the manual is made of."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from hydro_site.installation import PACKAGE_DIR

NAMES = ("installers", "engineers", "offices", "inventory")
# A wheel carries the guides inside this package; a checkout has them in docs/.
_PACKED = PACKAGE_DIR / "guides" / "pages"
FOLDER = _PACKED if _PACKED.is_dir() else PACKAGE_DIR.parent / "docs" / "guides"


def _text(name: str) -> str:
    return (FOLDER / get_language() / f"{name}.md").read_text("utf-8")


def _summary(name: str) -> dict[str, str]:
    """A guide opens with its title and one plain paragraph."""
    title, opening = _text(name).split("\n\n")[:2]
    return {"title": title.removeprefix("# "), "opening": opening, "url": reverse("guides:page", args=[name])}


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    return render(request, "guides/index.html", {"guides": [_summary(name) for name in NAMES]})


@require_safe
def page(request: HttpRequest, name: str) -> HttpResponse:
    from markdown_it import MarkdownIt

    if name not in NAMES:
        raise Http404
    html = MarkdownIt("js-default").render(_text(name))
    return render(request, "guides/page.html", {**_summary(name), "html": html})

"""What a device keeps of one release: public files, and pages rendered for nobody in particular."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils import translation

from hydro_site.cases.registry import Calculator, calculators
from hydro_site.installation import ASSET_DIR

SHARED_FOLDERS = ("css/", "js/", "offline/")
SHARED_FILES = ("img/icon.svg", "fonts/TitilliumWeb-Regular.ttf", "fonts/TitilliumWeb-SemiBold.ttf")


def field_calculators() -> dict[str, Calculator]:
    return {kind: calculator for kind, calculator in calculators().items() if calculator.field_work}


def blank_form(calculator: Calculator) -> str:
    """Rendered without a request, so that it cannot hold a name, a token or a remembered heading."""
    context = {
        "calculator": calculator,
        "form": calculator.form(),
        "address": reverse("cases:new", args=[calculator.kind]),
    }
    return render_to_string([f"{calculator.templates}form.html", "cases/form.html"], context)


def blank_list() -> str:
    return render_to_string("offline/waiting.html", {"calculators": field_calculators().values()})


def lists_page(request: HttpRequest | None = None) -> str:
    """It holds no well, with a request or without: its script draws them from IndexedDB."""
    return render_to_string("offline/lists.html", {"kind": next(iter(field_calculators()))}, request)


def static_names() -> list[str]:
    root = ASSET_DIR / "static"
    folders = [*SHARED_FOLDERS, *(calculator.templates for calculator in field_calculators().values())]
    found = (path.relative_to(root).as_posix() for folder in folders for path in (root / folder).glob("*.*"))
    return [*sorted(found), *SHARED_FILES]


@cache
def describe(language: str) -> dict[str, Any]:
    """The service worker's data. The cache is named after its contents, so any change installs a new worker."""
    names = static_names()
    with translation.override(language):
        pages = [blank_list(), lists_page(), *map(blank_form, field_calculators().values())]
    digest = hashlib.sha256("".join(pages).encode())
    for name in names:
        digest.update(Path(str(finders.find(name))).read_bytes())
    fallback = f"{reverse('offline:blank_list')}?language={language}"
    lists = f"{reverse('offline:blank_lists')}?language={language}"
    forms = {
        reverse("cases:new", args=[kind]): f"{reverse('offline:blank_form', args=[kind])}?language={language}"
        for kind in field_calculators()
    }
    return {
        "cache": f"portata-{digest.hexdigest()[:16]}",
        "files": [*(static(name) for name in names), reverse("municipalities")],
        "pages": {**forms, reverse("offline:waiting"): fallback, reverse("offline:lists"): lists},
        "fallback": fallback,
    }

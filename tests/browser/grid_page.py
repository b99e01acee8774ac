"""A page with one grid, and the ways to use it."""

import json
from urllib.parse import urlencode

from django.http import HttpResponse
from django.template import engines
from django.urls import include, path

from hydro_site.intake.tables import show_table
from hydro_site.intake.tables.field import BoundTable
from tests.browser.support import ready
from tests.intake.tables.samples import NetworkForm

PAGE = """{% extends "base.html" %}{% block head %}{{ form.media }}{% endblock %}{% block content %}<h1>Grid</h1>
<form method="post" enctype="multipart/form-data">{% csrf_token %}<a href="#field-reaches">Errors</a>
<div class="field" id="field-reaches">{{ form.reaches.as_field_group }}</div><button id="send">Send</button></form>
<output hidden>{{ stored }}</output>{% endblock %}"""


def with_unusual(names):
    class Table(BoundTable):
        @property
        def grid(self):
            config = super().grid
            return config | {"columns": [spec | {"usual": spec["name"] not in names} for spec in config["columns"]]}

    return Table


def grid_page(request):
    form = NetworkForm(request.POST, request.FILES) if request.POST else NetworkForm()
    form.fields["reaches"].bound_field_class = with_unusual(request.GET.getlist("unusual"))
    if request.POST.get("action") == "table":
        return show_table(form)
    stored = json.dumps(form.cleaned_data["reaches"].rows()) if form.is_valid() else "null"
    return HttpResponse(engines["django"].from_string(PAGE).render({"form": form, "stored": stored}, request))


grid_page.login_required = False
urlpatterns = [path("grid/", grid_page), path("", include("hydro_site.urls"))]


class Grid:
    def __init__(self, page):
        self.page = page
        self.status = page.locator(".table-status")
        self.focused = page.locator(".tabulator input:focus")

    def cell(self, row, column):
        return self.page.locator(f'[data-row="{row - 1}"] [data-column="{column - 1}"]')

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def type(self, text):
        self.press(*({"\t": "Tab", "\n": "Enter"}.get(key, key) for key in text))

    def paste(self, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.press("Control+v")

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def choose(self, text):
        self.page.set_input_files("[type=file]", {"name": "t.csv", "mimeType": "text/csv", "buffer": text.encode()})

    def upload(self, text):
        old = self.page.query_selector("[data-table]")
        self.choose(text)
        old.wait_for_element_state("hidden")
        ready(self.page)

    def send(self, scripted=True):
        with self.page.expect_navigation():
            self.page.click("#send")
        if scripted:
            ready(self.page)
        return json.loads(self.page.locator("output").text_content())

    @property
    def lines(self):
        return [line.rstrip(";") for line in self.page.input_value("textarea").splitlines()[1:]]

    @property
    def headers(self):
        return self.page.locator(".tabulator-col b").all_text_contents()[1:]


def serve(live_server, settings):
    settings.ROOT_URLCONF = type("Urls", (), {"urlpatterns": urlpatterns})
    return f"{live_server.url}/grid/"


def open_grid(page, address, *unusual):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{address}?{urlencode({'unusual': unusual}, doseq=True)}")
    return Grid(ready(page))

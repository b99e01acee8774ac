"""Every form is drawn by django-crispy-forms, with the templates in `templates/portata`."""

import re
from pathlib import Path

import pytest
from crispy_forms.layout import Div, Field
from crispy_forms.utils import render_crispy_form
from django import forms
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from hydro_site.cases.forms import HEADING, TITLE_BLOCK, CalculatorForm, Section
from hydro_site.cases.registry import calculators
from hydro_site.intake.fields import TextField
from hydro_site.intake.rendering import LayoutHelper
from hydro_site.register import submitting
from hydro_site.register.accounts import staff
from hydro_site.register.inventory.forms import WellForm
from tests.access.support import World
from tests.register.support import client_of, new_case, plain_report

TEMPLATES = Path(settings.TEMPLATES[0]["DIRS"][0])
# The first two travel in the headers of the tables; the others are shown only where an import has filled them.
NOT_ASKED = {"columns", "reading", "import_doubts", "background", "terrain", "survey"}
# These have pages of their own, and are shown once they are filled.
NOT_ASKED |= {*TITLE_BLOCK, "report_text", "scenarios", "estimate"}
DESK_FORMS = ("assign_form", "number_form", "note_form", "reopen_form")
every_calculator = pytest.mark.parametrize("kind", calculators())


def drawn(response):
    """The names of the fields that the pack drew, in order."""
    return re.findall(r'<div class="field field-\w+" id="field-(\w+)"', response.text)


def descendants(base):
    return {found for child in base.__subclasses__() for found in (child, *descendants(child))}


@every_calculator
def test_the_pack_draws_each_field_of_a_calculator_once(client, db, kind):
    response = client.get(reverse("cases:new", args=[kind]))
    shown = drawn(response)
    assert sorted(shown) == sorted(calculators()[kind].form().fields.keys() - NOT_ASKED)
    unseen = calculators()[kind].form().fields.keys() & {"background", "terrain", "survey", "scenarios", "estimate"}
    assert [template.name for template in response.templates].count("portata/field.html") == len(shown) + len(unseen)
    assert shown[-len(HEADING) :] == list(HEADING)


@every_calculator
def test_the_sections_are_the_layout(kind):
    form = calculators()[kind].form()
    names = [pointer.name for pointer in form.helper.layout.get_field_names()]
    assert names == [name for section in form.sections for name in section.fields]
    assert render_crispy_form(form).count(" data-section") == len(form.sections) > 0


def test_the_pack_draws_every_other_form(db, monkeypatch):
    monkeypatch.setattr(submitting, "report_pdf", plain_report)
    world = World()
    review = reverse("register:submission", args=[world.submission.protocol])
    client_of(world.users["officer"]).post(review, {"state": "under_review", "revision": 1, "seen": "submitted"})
    forgetful = world.users["stranger"]
    reset = [urlsafe_base64_encode(str(forgetful.pk).encode()), default_token_generator.make_token(forgetful)]
    invitation = staff.invite(world.office, "new@example.org", "officer", "").split("/")[-2]
    network = world.case("gas", "district").token
    pages = {
        "visitor": [
            *map(reverse, ["accounts:sign_in", "accounts:sign_up", "accounts:reset"]),
            reverse("accounts:new_password", args=reset),
            reverse("accounts:invitation", args=[invitation]),
        ],
        "owner": [
            *map(reverse, ["accounts:account", "accounts:password", "accounts:email", "accounts:close", "api:tokens"]),
            reverse("register:submit", args=[world.case("well", "house").token]),
            reverse("projects:title_block", args=[world.well.token]),
            *map(reverse, ["projects:letterhead", "projects:new", "bills:prices"]),
            *(reverse(name, args=[network]) for name in ["projects:case", "history:scenarios", "bills:bill"]),
            *(reverse(name, args=[network]) for name in ["cases:text", "cases:new_passage"]),
        ],
        "project_owner": [reverse("projects:share", args=[world.project.token])],
        "administrator": [
            *map(reverse, ["accounts:staff", "accounts:office", "register:search", "register:dashboard"])
        ],
        "officer": [review, *map(reverse, ["register:inbox", "inventory:list", "inventory:add", "rounds:hand"])],
    }
    pages["officer"] += [
        reverse(f"inventory:{name}", args=[world.submission.visit.well_id]) for name in ("well", "merge")
    ]
    pages["officer"].append(reverse("inventory:match", args=[world.submission.protocol]))
    pages["administrator"].append(reverse("seals:key"))
    pages["owner"].append(reverse("rounds:day"))
    some_fields = {review: ["note"], reverse("register:inbox"): ["text", "assignee"]}
    # The casework's forms, and the well's.
    some_fields[review] += ["assignee", "authority_protocol", "text", "code"]
    some_fields[reverse("cases:text", args=[network])] = ["added"]
    pages["administrator"].append(reverse("accounts:remove", args=[world.users["officer"].pk]))
    some_fields[reverse("inventory:match", args=[world.submission.protocol])] = ["code"]
    # Its last field is shown only with a doubtful position.
    some_fields[reverse("inventory:add")] = WellForm(None).fields.keys() - {"position_is_right"}
    new_case(world.owner)
    seen = set()
    for role, urls in pages.items():
        for url in urls:
            response = client_of(world.users[role]).get(url, follow=True)
            form = response.context["form"]
            shown = drawn(response)
            assert sorted(shown) == sorted(some_fields.get(url, [field.name for field in form.visible_fields()])), url
            assert all(str(field) in response.text for field in form.hidden_fields()), url
            seen.add(type(form))
            seen |= {type(response.context[name]) for name in DESK_FORMS if name in response.context}

    ours = {form for form in descendants(forms.BaseForm) if form.__module__.startswith("hydro_site.")}
    ours -= {CalculatorForm, *descendants(CalculatorForm)}
    assert {form for form in ours if not form.__name__.startswith("_")} == seen


def test_no_page_goes_round_crispy():
    own_way = re.compile(r"\{\{ *form *\}\}|\.as_(field_group|div|p|ul|table)\b")
    found = [path for path in TEMPLATES.rglob("*.html") if own_way.search(path.read_text())]
    assert found == [TEMPLATES / "portata/field.html"]


class Small(CalculatorForm):
    name = TextField("Name", max_length=3)
    sections = [Section("{{ 1 }} <b>", ["name"], folded=True)]


@pytest.mark.parametrize(("data", "is_open"), [(None, False), ({"name": "Ada"}, True), ({"name": "Too long"}, True)])
def test_a_folded_section_opens_for_a_value_or_an_error(data, is_open):
    assert ("data-section open" in render_crispy_form(Small(data))) is is_open


def test_a_title_is_text_and_not_a_template():
    assert "<summary>{{ 1 }} &lt;b&gt;</summary>" in render_crispy_form(Small())


def test_a_calculator_without_sections_shows_no_field_twice():
    assert render_crispy_form(CalculatorForm()).strip() == ""


def test_a_section_that_names_no_field_is_an_error():
    form = Small()
    form.sections = [Section("Title", ["misspelt"])]
    with pytest.raises(Exception, match="misspelt"):
        render_crispy_form(form)


def test_errors_that_have_no_visible_field_are_shown():
    class Plain(forms.Form):
        key = forms.CharField(widget=forms.HiddenInput, error_messages={"required": "No key"})

        def clean(self):
            raise forms.ValidationError("Refused")

    html = render_crispy_form(Plain({}))
    assert re.findall('role="alert">(.*?)</p>', html) == ["Refused", "Key: No key"]
    assert "<form" not in html


def test_the_pack_draws_a_div_and_a_field_of_a_layout():
    helper = LayoutHelper(Div(Field("name", wrapper_class="wide", placeholder="Ada"), css_class="fields", role="group"))
    html = render_crispy_form(Small(), helper)
    assert html.startswith('<div class="fields" role="group"><div class="field field-text wide" id="field-name">')
    assert 'placeholder="Ada"' in html

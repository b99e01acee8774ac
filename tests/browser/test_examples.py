"""The page and the command share one validation, so an example must come through the page's own controls unchanged."""

from playwright.sync_api import expect

from hydro_site.cases.calculation import calculate
from hydro_site.cases.models import Case
from hydro_site.cases.registry import calculators


def test_every_example_is_saved_from_its_form_as_it_was_given(page, undrawn):
    for kind, calculator in calculators().items():
        for example in calculator.examples:
            page.goto(f"/new/{kind}/?example={example.name}")
            page.wait_for_selector("html[data-ready]")
            page.get_by_role("button", name="Calcola", exact=True).click()
            expect(page.get_by_role("link", name="Scarica la relazione (PDF)")).to_be_visible()
            assert Case.objects.latest("pk").result == calculate(calculator, example.load()).result, example.name

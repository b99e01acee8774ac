"""The page and the command share one validation, so an example must come through the page's own controls unchanged."""

import pytest
from playwright.sync_api import expect

from hydro_site.cases import calculation
from hydro_site.cases.models import Case
from hydro_site.cases.registry import calculators
from tests.browser.support import calculate


@pytest.mark.long
def test_every_example_is_saved_from_its_form_as_it_was_given(page, undrawn):
    for kind, calculator in calculators().items():
        for example in calculator.examples:
            page.goto(f"/new/{kind}/?example={example.name}")
            calculate(page)
            expect(page.get_by_role("link", name="Scarica la relazione (PDF)")).to_be_visible()
            expected = calculation.calculate(calculator, example.load())
            assert Case.objects.latest("pk").result == expected.result, example.name

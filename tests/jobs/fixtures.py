import dataclasses

import pytest

from hydro_site.cases.registry import _CALCULATORS


@pytest.fixture
def slow_well(monkeypatch):
    """Makes every well long work. Call it to replace more of the calculator."""

    def replace(**changes):
        monkeypatch.setitem(_CALCULATORS, "well", dataclasses.replace(_CALCULATORS["well"], **changes))

    replace(is_long=lambda data: True)
    return replace

"""Cases run as a page or the API runs them: through the form."""

import pytest

from hydro_site.cases.calculation import Invalid, calculate
from pumps.calculators import PUMP, SITE

SCENARIO_A, FLOW_EXAMPLE, PRESSURE_EXAMPLE = (example.load() for example in PUMP.examples)
SITE_EXAMPLE = SITE.examples[0].load()


def pump(base, **changes):
    return calculate(PUMP, {**base, **changes})


def site(rows, **changes):
    return calculate(SITE, {"pumps": rows, **changes})


def errors(run, *arguments, **changes):
    with pytest.raises(Invalid) as refusal:
        run(*arguments, **changes)
    return refusal.value.form.error_rows()

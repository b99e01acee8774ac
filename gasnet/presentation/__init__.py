"""What the result page and the report show. Each part is made only when a template asks for it."""

from functools import cache, partial

from gasnet.presentation import formulas, prose
from gasnet.presentation.drawings import Drawings
from gasnet.presentation.elements import Elements
from gasnet.presentation.profile import profile_chart
from gasnet.presentation.tables import Tables
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json


def context(calculation: Calculation) -> Json:
    elements = Elements(calculation)
    return {
        "elements": elements,
        "tables": Tables(elements),
        "drawings": Drawings(elements),
        "profile": profile_chart(calculation.result["worst_path"]),
        "prose": prose.sentences(calculation),
        "theory": cache(formulas.theory),
        "worked": cache(partial(formulas.worked, calculation.input, calculation.result)),
    }

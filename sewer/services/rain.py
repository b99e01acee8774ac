"""The rain curve, h = a·tⁿ."""

from dataclasses import dataclass
from typing import Any

import numpy as np

__all__ = ["RainCurve"]


@dataclass(frozen=True)
class RainCurve:
    """`a_mm` falls in one hour. `n_short` takes the place of `n` under an hour. Hours may be a number or an array."""

    a_mm: float
    n: float
    n_short: float
    return_period_years: float | None = None

    def depth_mm(self, hours: Any) -> Any:
        return self.a_mm * np.power(hours, np.where(np.less(hours, 1), self.n_short, self.n))

    def intensity_mm_h(self, hours: Any) -> Any:
        return self.depth_mm(hours) / hours

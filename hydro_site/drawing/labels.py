"""Finding room for text on a drawing, on a coarse map of what is already inked."""

from collections.abc import Sequence

import numpy as np

from hydro_site.drawing.tree_layout import Points

CELL = 2
LETTER_WIDTH = 0.58
"""The mean width of a letter, in font sizes, on the generous side."""
AROUND: Sequence[complex] = (-1j, 1j, 1, -1, 1 - 1j, -1 - 1j, 1 + 1j, -1 + 1j)


def text_width(text: str, size: float) -> float:
    return len(text) * size * LETTER_WIDTH


class Room:
    def __init__(self, width: float, height: float) -> None:
        self.inked = np.zeros((int(height / CELL) + 1, int(width / CELL) + 1), bool)

    def ink_lines(self, starts: Points, ends: Points) -> None:
        for start, end in zip(starts, ends, strict=True):
            along = np.linspace(start, end, int(abs(end - start) / CELL) + 2) / CELL
            self.inked[along.imag.astype(int, copy=False).clip(0, len(self.inked) - 1), self._columns(along)] = True

    def ink_spot(self, centre: complex, radius: float) -> None:
        self._cells(centre, complex(radius, radius))[:] = True

    def claim(
        self, anchor: complex, clearance: float, size: complex, sides: Sequence[complex] = AROUND
    ) -> complex | None:
        """The centre of a free box of `size` (width + i·height) beside `anchor`, now taken; None if there is none."""
        half = size / 2
        rows, columns = self.inked.shape
        for reach in (clearance, clearance + 5):
            for side in sides:
                centre = anchor + complex(side.real * (reach + half.real), side.imag * (reach + half.imag))
                low, high = centre - half, centre + half
                inside = min(low.real, low.imag) >= 0 and high.real < columns * CELL and high.imag < rows * CELL
                if inside and not (cells := self._cells(centre, half)).any():
                    cells[:] = True
                    return centre
        return None

    def _columns(self, points: np.ndarray) -> np.ndarray:
        return points.real.astype(int).clip(0, self.inked.shape[1] - 1)

    def _cells(self, centre: complex, half: complex) -> np.ndarray:
        low, high = (centre - half) / CELL, (centre + half) / CELL
        return self.inked[max(int(low.imag), 0) : int(high.imag) + 1, max(int(low.real), 0) : int(high.real) + 1]

import numpy as np
import pytest

from sewer.services.columns import to_rows


@pytest.mark.parametrize("count", [0, 1, 255, 256, 257, 1000])
def test_rows_hold_every_cell_of_their_columns(count):
    index = np.arange(count)
    columns = {
        "id": [f"R{n}" for n in index],
        "constant": np.full(count, 2.5),
        "blank": np.full(count, np.nan),
        "blank_at_first": np.where(index < 300, np.nan, index / 2),
    }
    assert to_rows(columns) == [
        {"id": f"R{n}", "constant": 2.5, "blank": None, "blank_at_first": None if n < 300 else n / 2}
        for n in range(count)
    ]

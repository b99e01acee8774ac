"""What the values of a table of pumps say of columns whose headers leave it open."""

from hydro_site.intake.tables.reading import Reading

__all__ = ["refine_pumps"]


def refine_pumps(reading: Reading) -> None:
    """An efficiency with no unit that never passes 1 is a fraction."""
    for column in reading.layout.columns:
        if column.unit == "%" and (found := reading.unitless(column.name)) and found[1].max() <= 1:
            reading.measure(found[0], "m/m", is_doubt=False)

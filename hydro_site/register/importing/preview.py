"""What the page shows of an import, as the plain data that its job keeps."""

from dataclasses import asdict
from typing import Any

from hydro_site.intake.tables import TextColumn
from hydro_site.intake.tables.panel import all_lines
from hydro_site.register.importing.columns import COLUMNS
from hydro_site.register.importing.running import Outcome

__all__ = ["summary"]

ROWS_SHOWN, FINDINGS_SHOWN = 8, 20


def summary(outcome: Outcome) -> dict[str, Any]:
    draft = outcome.draft
    lines = all_lines(draft) if draft else []
    findings = outcome.first_findings(FINDINGS_SHOWN + 1)
    blanks = {name: "" for name, column in COLUMNS.items() if isinstance(column, TextColumn)}
    said = draft.column_notices if draft else []
    return {
        "errors": [error.message for error in outcome.errors],
        "asks_system": any(error.column == "crs" for error in outcome.errors),
        "notices": [notice for notice in outcome.notices if notice not in said],
        "lines": list(map(asdict, lines)),
        "counts": outcome.counts,
        "rows": [
            {"line": row.line, "outcome": row.outcome, **blanks, **row.values} for row in outcome.rows[:ROWS_SHOWN]
        ],
        "has_positions": any("latitude" in row.values for row in outcome.rows),
        "findings": findings[:FINDINGS_SHOWN],
        "has_more_findings": len(findings) > FINDINGS_SHOWN,
    }

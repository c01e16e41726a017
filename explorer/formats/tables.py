"""A transfer's histories as CSV, and its summary as JSON."""

import io
import json

import numpy as np

from explorer.formats.provenance import comment_lines, provenance
from explorer.problem.errors import ScenarioError
from explorer.problem.transfer import Transfer

MOST_ROWS = 1_000_000
_ROWS_A_REVOLUTION = 36


def histories_csv(transfer: Transfer, rows: int | None = None, plain: bool = False) -> str:
    """Return the histories as CSV at even times, by default enough for every revolution. `plain` omits # lines."""
    if rows is None:
        rows = int(np.clip(_ROWS_A_REVOLUTION * transfer.revolutions, 2001, 200_001))
    if not 2 <= rows <= MOST_ROWS:
        raise ScenarioError(f"{rows} is out of range. Ask for 2 to {MOST_ROWS} rows.", "samples")
    table, text = transfer.table(np.linspace(0.0, transfer.duration, rows)), io.StringIO()
    if not plain:
        text.write(comment_lines(provenance(transfer.scenario, transfer.method), "#"))
    text.write(",".join(table) + "\n")
    np.savetxt(text, np.column_stack(list(table.values())), fmt="%.17g", delimiter=",")
    return text.getvalue()


def summary_json(transfer: Transfer, **more: object) -> str:
    return json.dumps(transfer.summary() | more, indent=2, allow_nan=False) + "\n"

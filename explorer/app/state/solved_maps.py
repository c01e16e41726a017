"""The rows of recent maps, kept by the process so that Back or a reload need not solve them again."""

import json
from collections.abc import Mapping

from explorer.analysis.sweep import Grid
from explorer.app.state.links import query_of
from explorer.app.tabs.pool import OUT_OF_TIME
from explorer.formats.sweep_file import Row

MOST_ROWS = 20_000  # two of the largest maps


def _key(grid: Grid) -> str:
    """Identify a grid by what its link holds, so that the grid that is read back from the link is the same one."""
    return json.dumps([type(grid).__name__, query_of(grid.scenario), grid.method, grid.axes, grid.against, grid.only])


class SolvedMaps:
    """A cache of maps' rows, for the server's own thread alone. The least recently used map is dropped first."""

    def __init__(self) -> None:
        self._maps: dict[str, dict[int, Row]] = {}

    def rows_of(self, grid: Grid) -> dict[int, Row]:
        return dict(self._maps.get(_key(grid), {}))

    def keep(self, grid: Grid, rows: Mapping[int, Row]) -> None:
        """Add these rows, but for those that met the time limit, which a quieter server may solve."""
        key = _key(grid)
        kept = self._maps.pop(key, {}) | {case: row for case, row in rows.items() if OUT_OF_TIME not in row["error"]}
        if kept:
            self._maps[key] = kept
        while sum(map(len, self._maps.values())) > MOST_ROWS:
            del self._maps[next(iter(self._maps))]


SOLVED_MAPS = SolvedMaps()

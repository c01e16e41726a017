"""A map's cases when the result is the worst error of averaging, which is no entry of any method's summary."""

from explorer import methods
from explorer.analysis.sweep import Grid
from explorer.formats.sweep_file import Row
from explorer.problem.canonical import Problem
from explorer.problem.errors import ExplorerError
from explorer.problem.solution import Progress, silent

AVERAGING_ERROR = "averaging_error"


class WorstCaseGrid(Grid):
    def row(self, case: int, progress: Progress = silent) -> Row:
        from explorer.optimal.averaged.worst_case import averaging_error  # it loads compiled code

        row: Row = self.changes(case)
        try:
            scenario = self.scenario.replace(row)
            if reason := methods.why_not(scenario, self.method):
                return row | {"error": reason}
            if scenario.coasts or scenario.shadow or scenario.least_altitude is not None:
                return row | {"error": "this estimate is for unconstrained transfers. Choose Error in cost."}
            return row | {AVERAGING_ERROR: averaging_error(Problem.of(scenario)), "error": ""}
        except ExplorerError as error:
            return row | {"error": str(error)}

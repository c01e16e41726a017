"""A result that is kept to compare the next ones with. A link holds its scenario, and solves it again."""

from urllib.parse import parse_qsl

from explorer import methods
from explorer.app.state.links import query_of, read_pick, read_query
from explorer.app.state.solving import Outcome, Solving
from explorer.app.tabs.session import Session
from explorer.problem.errors import ScenarioError
from explorer.problem.scenario import Scenario
from explorer.problem.transfer import Transfer


def beside(pinned: Outcome | None, scenario: Scenario) -> Transfer | None:
    """Return the pinned transfer, if it can share that scenario's plots."""
    transfer = pinned.transfer if pinned else None
    return transfer if transfer and transfer.scenario.body.mu == scenario.body.mu else None


class Pin:
    def __init__(self, session: Session) -> None:
        self.solving, self.query = Solving(session), ""
        self.solving.checks_propagation = False

    @property
    def outcome(self) -> Outcome | None:
        return next(iter(self.solving.outcomes.values()), None)

    def hold(self, method: str, outcome: Outcome) -> None:
        unnamed = outcome.scenario.replace({"name": None, "description": None})
        self.query = query_of(unnamed, pick=f"{method}:{outcome.rank}")
        self.solving.adopt({method: outcome})

    def release(self) -> None:
        self.query = ""
        self.solving.adopt({})

    def read(self, query: str, solves: bool = True) -> None:
        """Restore the pin from a link. A damaged one is refused whole, since a mended one would be another result."""
        if query == self.query:
            return
        self.release()
        if query:
            keys = dict(parse_qsl(query))
            (scenario, complaints), (method, rank) = read_query(keys), read_pick(keys.get("pick", ""))
            if complaints or method not in methods.REGISTRY:
                raise ScenarioError("it is damaged, and was left out. Pin a result again.", "pin")
            self.query = query
            if solves:
                self.solving.request(scenario, {method: rank})

"""The accuracy that Haissig, Mease and Vinh (1993) claim for their two laws, over their range of transfers."""

from explorer import NotConverged, solve
from tests.helpers import canonical

CASES = [
    *(((1, 0), (1.5, 0.1), time) for time in (19, 190, 1900)),
    *(((1, 0), (1.5, 0.35), time) for time in (19, 190, 1900)),
    ((1, 0), (2, 0.6), 190),
    *(((1, 0.1), (1, 0.1, 0, 0, 30), time) for time in (2, 20, 200, 2000)),
    *(((1, e), (1, e, 0, 0, 30), 200) for e in (0.5, 0.9)),
]


def run():
    print("  | Transfer | T | adjoint-published | adjoint | feedback | J, same target | J, same arrival |")
    for initial, target, time in CASES:
        scenario, cells = canonical(initial, target, time), []
        for method in ("adjoint-published", "adjoint", "feedback"):
            try:
                transfer = solve(scenario, method)
            except NotConverged:
                cells.append("no flight")
                continue
            achieved = transfer.summary()["achieved"]
            errors = [achieved["a"] / target[0] - 1, achieved["e"] / target[1] - 1]
            errors += [((achieved["argp"] + 150) % 360 - 180) / 30] * (len(target) > 2)
            cells.append(f"{max(map(abs, errors)):.2%}")
        same_target = transfer.summary()["excess_over_exact"]
        same_arrival = transfer.excess_over(solve(scenario.replace({"target": achieved}), "exact"))
        name = f"e = {target[1]}, turned 30°" if len(target) > 2 else f"circle to a = {target[0]}, e = {target[1]}"
        print(f"  | {name} | {time} | {' | '.join(cells)} | {same_target:+.2%} | {same_arrival:+.2%} |")

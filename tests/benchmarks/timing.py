"""What the benchmarks share: they time rivals in turn, and report ratios."""

from statistics import median
from time import perf_counter


def medians(*rivals, rounds=7):
    """Median seconds of each callable, after one warm-up call. Taking turns spreads any load evenly."""
    times = [[] for _ in rivals]
    for _ in range(rounds + 1):
        for rival, record in zip(rivals, times, strict=True):
            start = perf_counter()
            rival()
            record.append(perf_counter() - start)
    return [median(record[1:]) for record in times]


def report(label, value, at_most=None, at_least=None, note=""):
    target = ""
    if at_most is not None:
        target = f"at most {at_most:.3g}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        target = f"at least {at_least:.3g}: {'met' if value >= at_least else 'MISSED'}"
    print(f"  {label:<58}{value:>10.4g}  {target:<24}{note}", flush=True)

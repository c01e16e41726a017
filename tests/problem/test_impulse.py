"""The ΔV of a limited-power transfer, against a sum over very many samples."""

from dataclasses import replace

import numpy as np
import pytest

from explorer import solve
from explorer.problem import impulse
from tests.helpers import canonical


def summed(solution, count):
    """The midpoint rule, in pieces that keep the memory small."""
    total = 0.0
    for times in np.array_split((np.arange(count) + 0.5) * solution.duration / count, 1 + count // 20000):
        samples = solution.sample(times)
        total += np.linalg.norm(samples.steering(samples.state.longitude), axis=0).sum()
    return total * solution.duration / count


@pytest.mark.parametrize(
    ("method", "initial", "target", "duration", "oblate"),
    [
        ("coaxial-complete", (1, 0.1, 10), (2, 0.25, 15), 25, False),
        ("coaxial-complete", (1, 0, 10), (1, 0, 15), 100, False),  # the thrust passes through 0
        ("coaxial-complete", (1, 0, 10), (1, 0, 15), 1000, False),
        ("coaxial-complete", (1, 0, 28.5), (6, 0, 0), 500, False),
        ("coaxial-complete", (1, 0, 28.5), (6, 0, 0), 10000, False),
        ("coaxial-complete", (1, 0, 5), (20, 0.1, 0), 6000, False),
        ("coaxial-complete", (1, 0.73, 7), (1.7, 0, 0), 150, False),
        ("coaxial-complete", (1, 0.73, 7), (1.7, 0, 0), 2000, False),
        ("coaxial-complete", (1, 0.95), (1.1, 0.9, 5), 300, False),
        ("circular-complete", (1, 0.01, 1), (1.005, 0.02, 2, 40), 20000, True),  # J2 turns the costates 4 times
        ("complete", (1, 0.01, 50, 0, 30), (1.05, 0.03, 51, "free", 100), 3000, True),
        ("complete", (1, 0.7, 7, 0, 40), (1.7, 0, 0), 800, False),
        ("circular-complete", (1, 0, 1), (1.001, 0, 1.1), 0.6, True),
    ],
)
def test_it_is_good_to_1e_4_from_a_few_thousand_samples(method, initial, target, duration, oblate):
    transfer, sizes = solve(canonical(initial, target, duration, oblate=oblate), method), []

    def counted(times):
        sizes.append(len(times))
        return transfer.solution.sample(times)

    found = impulse.delta_v(replace(transfer.solution, sample=counted), transfer.revolutions)
    count = 30011 + int(41.3 * transfer.revolutions / (1 - initial[1]))
    assert found == transfer.delta_v == pytest.approx(summed(transfer.solution, count), rel=1e-4)
    assert sum(sizes) < 6000


@pytest.mark.parametrize(("size", "mean"), [(1e-30, 0.0), (1e-6, 1.05e-6)])
def test_a_thrust_that_is_only_noise_takes_few_samples(size, mean):
    solution = solve(canonical((1, 0.1, 10), (2, 0.25, 15), duration=25), "coaxial-complete").solution
    rng, counts = np.random.default_rng(0), []

    def sample(times):
        counts.append(len(times))
        return replace(solution.sample(times), steering=lambda _: size * rng.uniform(1, 1.1, (3, len(times))))

    found = impulse.delta_v(replace(solution, sample=sample, delta_v=None), revolutions=3)
    assert found == pytest.approx(25 * 3**0.5 * mean, rel=0.02, abs=0) and sum(counts) < 10_000


@pytest.mark.parametrize("method", ["averaged", "complete", "exact"])
def test_staying_on_an_ordinary_orbit_costs_nothing(method):
    orbit = (1, 0.0008, 51.62, 247.46, 112.5)
    assert solve(canonical(orbit, orbit, duration=160), method).delta_v == 0

import numpy as np
import pytest

from explorer.optimal import derive, generated
from explorer.optimal.layout import LANES, SIZE

PARAMETERS = np.array([0.3, 0.02, 0.01, 1e-2, 1e-4])
STATE = np.random.default_rng(0).uniform(0.1, 0.5, SIZE * (1 + LANES))


def evaluated(function, state):
    out = np.zeros_like(state)
    function(state, PARAMETERS, *[0.6, 0.8, 0.1] * ("averaged" in function.__name__), out)
    return out


def test_the_generated_module_is_current():
    """By value, since SymPy's releases order terms differently."""
    fresh = {}
    exec(derive.source(), fresh)
    np.testing.assert_allclose(generated.primer(*STATE[:12]), fresh["primer"](*STATE[:12]), rtol=1e-13)
    for name in ("exact_rates", "exact_variations", "averaged_rates", "averaged_variations"):
        np.testing.assert_allclose(
            evaluated(getattr(generated, name), STATE), evaluated(fresh[name], STATE), rtol=1e-11, atol=1e-14
        )


@pytest.mark.parametrize("system", ["exact", "averaged"])
def test_the_variational_equations_are_the_rates_derivatives(system):
    rates, variations = (
        getattr(generated, f"{system}_rates"),
        evaluated(getattr(generated, f"{system}_variations"), STATE),
    )
    for lane in range(LANES):
        stepped = evaluated(rates, STATE[:SIZE] + 1e-30j * STATE[SIZE + lane :: LANES])
        np.testing.assert_allclose(variations[SIZE + lane :: LANES], stepped.imag * 1e30, rtol=1e-10, atol=1e-13)
        np.testing.assert_allclose(variations[:SIZE], stepped.real)

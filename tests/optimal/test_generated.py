import numpy as np
import pytest

from explorer.optimal.model import derive, generated, hamiltonians
from explorer.optimal.model.constrained import generated as constrained
from explorer.optimal.model.constrained import hamiltonians as restricted_hamiltonians
from explorer.optimal.model.constrained.layout import MOVING_AT, RATES_AT, TABLES, WOBBLE, WOBBLE_SLOPE
from explorer.optimal.model.layout import ARC_LENGTH, ARC_START, LANES, SIZE, TIME

RANDOM = np.random.default_rng(0)
PARAMETERS, STATE = RANDOM.uniform(0.01, 0.3, TABLES), RANDOM.uniform(0.1, 0.5, SIZE * (1 + LANES))
ANGLE, SHARE, PLACE, ARC = 0.9, 0.1, 0.3, 2.5


def evaluated(function, state, angle=ANGLE, share=SHARE, parameters=PARAMETERS):
    out, name = np.zeros_like(state), function.__name__
    node = [np.cos(angle), np.sin(angle), share, *[PLACE, 1 / ARC] * ("variations" in name)]
    function(state, parameters, *node * ("averaged" in name), out)
    return out


def moved(lane):
    """The state and the parameters, after a complex step along a field."""
    state, parameters = STATE[:SIZE] + 1e-30j * STATE[SIZE + lane :: LANES], PARAMETERS.astype(complex)
    parameters[MOVING_AT:RATES_AT] += 1j * state[TIME].imag * PARAMETERS[RATES_AT:WOBBLE]
    parameters[WOBBLE] += 1j * state[5].imag * PARAMETERS[WOBBLE_SLOPE]
    return state, parameters


@pytest.mark.parametrize(
    ("module", "source", "count"), [(generated, hamiltonians, 7), (constrained, restricted_hamiltonians, 8)]
)
def test_the_generated_module_is_current(module, source, count):
    """By value, since SymPy's releases order terms differently."""
    fresh = {}
    exec(derive.source(source), fresh)
    if module is generated:
        np.testing.assert_allclose(generated.primer(*STATE[:12]), fresh["primer"](*STATE[:12]), rtol=1e-13)
    for name in ("sunlight", "primer_squared", "mean_sunlight", "mean_primer_squared") * (module is constrained):
        arguments = STATE, PARAMETERS, *[np.cos(ANGLE), np.sin(ANGLE)] * name.startswith("mean")
        assert getattr(module, name)(*arguments) == pytest.approx(fresh[name](*arguments), rel=1e-12)
    names = [name for name in vars(module) if name.endswith(("_rates", "_variations", "_slopes"))]
    assert len(names) == count
    for name in names:
        np.testing.assert_allclose(
            evaluated(getattr(module, name), STATE), evaluated(fresh[name], STATE), rtol=1e-11, atol=1e-14
        )


@pytest.mark.parametrize("system", ["exact", "averaged", "drift"])
@pytest.mark.parametrize("module", [generated, constrained])
def test_the_variational_equations_are_the_rates_derivatives(module, system):
    rates = getattr(module, f"{system}_rates")
    variations = evaluated(getattr(module, f"{system}_variations"), STATE)
    for lane in range(LANES):
        start, length = 1e-30j * PARAMETERS[[ARC_START + lane, ARC_LENGTH + lane]]
        state, parameters = moved(lane)
        if system != "exact":  # time is then the independent variable, which no field varies
            parameters[MOVING_AT:RATES_AT] = PARAMETERS[MOVING_AT:RATES_AT]
        stepped = evaluated(rates, state, ANGLE + start + PLACE * length, SHARE * (1 + length / ARC), parameters)
        np.testing.assert_allclose(variations[SIZE + lane :: LANES], stepped.imag * 1e30, rtol=1e-10, atol=1e-13)
        np.testing.assert_allclose(variations[:SIZE], stepped.real)


@pytest.mark.parametrize("guard", ["sunlight", "primer_squared"])
def test_a_guards_slopes_are_its_derivatives(guard):
    slopes = evaluated(getattr(constrained, f"{guard}_slopes"), STATE[:SIZE])
    assert slopes @ STATE[SIZE::LANES] == pytest.approx(getattr(constrained, guard)(*moved(0)).imag * 1e30, rel=1e-10)

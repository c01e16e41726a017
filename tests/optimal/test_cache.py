import os
import subprocess
import sys

import pytest

KERNEL = """
from explorer.optimal.propagation.compiler import entry_point

@entry_point("f8(f8)")
def doubled(x):
    return 2 * x

print(doubled(21.0), sum(doubled.stats.cache_hits.values()))
"""


def run(folder):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    return subprocess.check_output([sys.executable, "kernel.py"], cwd=folder, env=environment, text=True).split()


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compiled")
    (folder / "kernel.py").write_text(KERNEL)
    assert run(folder) == ["42.0", "0"]
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("damage", [b"", b"\x80\x04 not a pickle"])
def test_a_damaged_cache_file_is_compiled_again_and_mended(compiled, pattern, damage):
    """Each case leaves the cache whole for the next."""
    (cached,) = compiled.rglob(pattern)
    cached.write_bytes(damage)
    assert run(compiled) == ["42.0", "0"]
    assert run(compiled) == ["42.0", "1"]


ANSWERS = """
from explorer import Scenario, solve
from explorer.optimal.propagation import kernels

print(sum(kernels.propagate.stats.cache_hits.values()))
for preset, method in (("kechichian-costates", "exact"), ("edelbaum-leo-geo", "averaged")):
    print(*(float(value).hex() for value in solve(Scenario.preset(preset), method).achieved))
"""


@pytest.mark.slow
def test_the_process_that_compiles_and_one_that_loads_the_cache_agree_to_the_last_bit(tmp_path, monkeypatch):
    (tmp_path / "kernel.py").write_text(ANSWERS)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    compiling, loading = run(tmp_path), run(tmp_path)
    assert (compiling[0], loading[0]) == ("0", "1") and compiling[1:] == loading[1:]

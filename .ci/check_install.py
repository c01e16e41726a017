"""Checks an installed `lowthrust`, from a folder outside the checkout: its command, its pages and its assets."""

import json
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from urllib.request import urlopen

command = str(Path(sys.executable).with_name("lowthrust"))
package = Path(str(find_spec("explorer").origin)).parent
assert package.is_relative_to(sys.prefix), package
environment = os.environ | {"XDG_CACHE_HOME": str(Path("cache").resolve())}


def consumption(method: str) -> float:
    arguments = [command, "solve", "coaxial-maneuver-3", "--method", method, "--json"]
    return json.loads(subprocess.check_output(arguments, env=environment))["consumption"]


assert abs(consumption("coaxial-complete") - 4.0965850e-4) < 1e-11

if "--read-only" in sys.argv:
    # Root can write anywhere, so a file stands where numba would keep its cache.
    blocked = package / "optimal" / "propagation" / "__pycache__"
    shutil.rmtree(blocked, ignore_errors=True)
    blocked.touch()
    assert abs(consumption("exact") - 4.0232967e-4) < 1e-11
    assert list(Path("cache").rglob("*.nbi")), "the compiled solver was not cached"
    blocked.unlink()

with subprocess.Popen(
    [command, "--no-browser", "--port", "0"], stdout=subprocess.PIPE, text=True, env=environment
) as server:
    try:
        url = re.search(r"http://\S+/", server.stdout.readline())[0]
        for path in ("", "steer", "conjugate", "conjugate?step=6", "lessons", "maps", "validation"):
            assert b"lowthrust/plots/grid.js" in urlopen(url + path, timeout=120).read(), path
        assert b".chip" in urlopen(url + "assets/css/controls.css", timeout=120).read()
    finally:
        server.terminate()
print("The installed command works.")

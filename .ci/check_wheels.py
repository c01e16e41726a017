"""Checks that `pip install .` needs no compiler on macOS or Windows. It needs uv beside the Python that runs it.

pip takes the newest release that is allowed, and builds it if it has no wheel. So the releases that are chosen freely
must be those that are chosen from wheels alone. uv resolves them, since pip evaluates markers only for its own machine.
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# The oldest and the newest Python that each platform supports.
PYTHONS = {
    "x86_64-apple-darwin": ("3.11", "3.13"),
    "aarch64-apple-darwin": ("3.11", "3.14"),
    "x86_64-pc-windows-msvc": ("3.11", "3.14"),
}
PROJECT = Path(__file__).parents[1] / "pyproject.toml"


def resolve(platform: str, python: str, *options: str) -> set[str]:
    command = [str(Path(sys.executable).with_name("uv")), "pip", "compile", str(PROJECT), "--quiet", "--no-header"]
    command += ["--no-annotate", "--python-platform", platform, "--python-version", python, *options]
    return set(subprocess.check_output(command, text=True).split())


def without_wheels(platform: str, python: str) -> list[str]:
    resolve(platform, python, "--only-binary=:all:", "--extra=test")  # launch.py --test prefers wheels, so any will do
    return sorted(resolve(platform, python) - resolve(platform, python, "--only-binary=:all:"))


targets = [(platform, python) for platform, pythons in PYTHONS.items() for python in pythons]
with ThreadPoolExecutor() as threads:
    missing = list(threads.map(lambda target: without_wheels(*target), targets))
for (platform, python), releases in zip(targets, missing, strict=True):
    verdict = f"no wheel for one of {', '.join(releases)}" if releases else "every release has a wheel"
    print(f"{platform}, Python {python}: {verdict}")
sys.exit("Bound those releases for that platform in pyproject.toml." if any(missing) else 0)

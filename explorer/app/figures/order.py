"""What a figure or a film is to be. It is checked before anything is solved, and needs no matplotlib itself."""

import os
import shutil
import sys
from importlib.util import find_spec
from numbers import Real
from pathlib import Path
from typing import NamedTuple

from explorer.app.figures.sizes import Size, read_size
from explorer.problem.errors import ExplorerError, ScenarioError, shown
from explorer.problem.writing import require_writable

STILLS, FILMS = (".pdf", ".svg", ".png"), (".gif", ".mp4")
_SECONDS, _SHORTEST, _LONGEST = 6.0, 0.5, 60.0


class Order(NamedTuple):
    path: Path
    size: Size | None  # None: whatever suits the view and the kind of file
    seconds: float

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def is_film(self) -> bool:
        return self.suffix in FILMS

    @classmethod
    def of(cls, path: object, size: object, seconds: object, varied: bool) -> "Order":
        if not isinstance(path, str | os.PathLike):
            raise ScenarioError('expected the name of a file first, as in save_figure("a.pdf", transfer).', "path")
        if (suffix := Path(path).suffix.lower()) not in STILLS + FILMS:
            endings = f"{', '.join(STILLS)} for a figure, or {' or '.join(FILMS)} for a film"
            raise ScenarioError(f"cannot tell the format of {shown(os.fspath(path))}. End its name in {endings}.")
        if suffix in STILLS and (varied or seconds is not None):
            remedy = f"End the file's name in {' or '.join(FILMS)}"
            raise ScenarioError(f"this is for a film. {remedy}, or leave it out.", "vary" if varied else "seconds")
        length = _SECONDS if seconds is None else float(seconds) if isinstance(seconds, Real) else 0.0
        if not _SHORTEST <= length <= _LONGEST:
            raise ScenarioError(f"cannot use {shown(seconds)}. Give from {_SHORTEST:g} to {_LONGEST:g}.", "seconds")
        require_writable(path)
        _require_tools(suffix)
        return cls(Path(path), None if size is None else read_size(size), length)


def _require_tools(suffix: str) -> None:
    if not find_spec("matplotlib"):
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        raise ExplorerError(f"figures and films need matplotlib. Install it with: {python} -m pip install matplotlib")
    if suffix == ".mp4" and not shutil.which("ffmpeg"):
        raise ExplorerError("an MP4 file needs the program ffmpeg, which is not on PATH. Install it, or write a .gif.")

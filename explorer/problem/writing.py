"""Files are written whole or not at all."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from explorer.problem.errors import ScenarioError


def write_whole(path: str | os.PathLike[str], text: str) -> None:
    try:
        target = Path(path)
        if target.exists() and not target.is_file():  # a pipe or a device must not be replaced
            target.write_text(text, encoding="utf-8", newline="")
            return
        target = target.resolve()
        draft = target.with_name(f".{secrets.token_hex(6)}.part")
        try:
            with draft.open("x", encoding="utf-8", newline="") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except OSError as error:
        raise ScenarioError(
            f"cannot write {path}: {error.strerror}. Choose a file in a folder that you can write to."
        ) from None

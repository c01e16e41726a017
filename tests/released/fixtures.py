"""What each release wrote; `record.py` says how."""

import json
from pathlib import Path

import pytest

# The commits ca11ec8 and 31eadc3, which both call themselves 0.1.0.
FIRST, SECOND = (Path(__file__).with_name(name) for name in ("0.1.0", "0.1.0+31eadc3"))
RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))


def recorded(path):
    return json.loads(path.read_text("utf-8"))


def files(pattern):
    """The files that match in every release's folder."""
    return [path for release in RELEASES for path in sorted(release.glob(pattern))]


def entries(name, part=None):
    """(release, key, value) for each entry of a recorded JSON file, or of one part of it, in every release."""
    documents = {release: recorded(release / name) for release in RELEASES if (release / name).exists()}
    return [
        pytest.param(release, key, value, id=f"{release.name} {key}"[:70])
        for release, document in documents.items()
        for key, value in (document[part] if part else document).items()
    ]


def label(path):
    return path.relative_to(Path(__file__).parent).as_posix()


def missing(old, new):
    """The entries of `old`, at any depth, that `new` lacks or has changed. `new` may have more."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: lost for key, value in old.items() if (lost := missing(value, new.get(key, "(absent)")))}
    return {} if old == new else {"was": old, "is": new}

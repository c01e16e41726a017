"""Checks of single values in a scenario document. Each returns the value, or raises an error that names its field."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from explorer.problem.errors import ScenarioError, shown, suggestion
from explorer.problem.units import quantity

# Wide enough for any mission, and narrow enough that no power of a value overflows.
SMALLEST, LARGEST = 1e-20, 1e20
GREATEST_ECCENTRICITY = 0.999


def _dotted(section: str, key: str) -> str:
    return f"{section}.{key}" if section else key


def table(value: object, section: str, known: Iterable[str]) -> dict[str, Any]:
    keys = tuple(known)
    if not isinstance(value, Mapping):
        raise ScenarioError(f"expected a table with keys {', '.join(keys)}, not {shown(value)}.", section or "scenario")
    entries: dict[str, Any] = {}
    for written, entry in value.items():
        key = str(written).strip().lower()
        if key not in keys:
            raise ScenarioError(f"unknown key. {suggestion(key, keys)}", _dotted(section, shown(written).strip("'")))
        if key in entries:
            raise ScenarioError("this key is given twice. Keep one.", _dotted(section, key))
        entries[key] = entry
    return entries


def required(entries: Mapping[str, Any], key: str, section: str = "") -> Any:
    if key not in entries:
        raise ScenarioError(f"this is missing. Add {key if section else f'a table [{key}]'}.", _dotted(section, key))
    return entries[key]


def text(value: object, field: str) -> str:
    """Check a text. It may be a list of its pieces, as it must be where a format limits the length of a line."""
    if isinstance(value, list) and value and all(isinstance(piece, str) for piece in value):
        value = "".join(value)
    if not isinstance(value, str) or len(value) > 2000:
        raise ScenarioError("expected text in quotes, of at most 2000 characters.", field)
    return value.encode("utf-8", "replace").decode()  # JSON can carry lone surrogates, which no file can hold


def choice(value: object, known: Iterable[str], field: str) -> str:
    word = value.strip().lower() if isinstance(value, str) else ""
    if word not in known:
        raise ScenarioError(f"{shown(value)} is not known. {suggestion(word, known)}", field)
    return word


def switch(value: object, field: str) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    return choice(value, ("true", "false"), field) == "true"


def within(number: float, low: float, high: float, field: str) -> float:
    if not low <= number <= high:
        raise ScenarioError(f"{number:g} is out of range. Give a value from {low:g} to {high:g}.", field)
    return number


def positive(value: object, dimension: str, field: str, canonical: bool = False) -> float:
    number = quantity(value, dimension, field, canonical)
    if number <= 0:
        raise ScenarioError(f"{number:g} is not positive. Give a value above 0.", field)
    return within(number, SMALLEST, LARGEST, field)

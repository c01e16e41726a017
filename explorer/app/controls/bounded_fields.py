"""Sliders with typed fields, for a page's own numbers."""

from collections.abc import Callable, Collection, Iterable
from functools import partial
from typing import Any

from explorer.app.controls.components import STYLE, Markup, NumberField, column
from explorer.app.controls.number_fields import spec
from explorer.app.state.bounded import Numbers
from explorer.app.tabs.session import Session


class BoundedFields:
    def __init__(self, session: Session, names: Iterable[str], on_change: Callable[[], None]) -> None:
        """Make a field for each name.

        An edit changes the numbers last shown, and `on_change` should show them again.
        """
        self._session, self._on_change = session, on_change
        self.widgets = {name: NumberField(partial(self._typed, name), spec={}) for name in names}

    def panel(self, above: Markup, label_width: str) -> Any:
        """Return a card that holds `above` and then every field."""
        look = {"css_classes": ["panel"], "stylesheets": STYLE["stylesheets"], "styles": {"--label": label_width}}
        return column(above, *self.widgets.values(), **look)

    def _typed(self, name: str, data: dict[str, Any]) -> None:
        with self._session.repaint():
            self._numbers.read(name, str(data.get("text")))
            self._on_change()
            self.widgets[name].acknowledge()

    def show(self, numbers: Numbers, only: Collection[str] | None = None) -> None:
        self._numbers = numbers
        for name, widget in self.widgets.items():
            label, tooltip, _, low, high, step, unit = numbers.controls[name]
            described = spec(name, label, tooltip, numbers[name], low, high, step, unit=unit)
            widget.change(spec=described | numbers.complaints.get(name, {}), visible=only is None or name in only)

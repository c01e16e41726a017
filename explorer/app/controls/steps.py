"""The parts of a page that teaches in steps: its prose, its row of steps, and words in the colours of curves."""

from collections.abc import Callable, Sequence
from html import escape

from explorer.app.controls.components import STYLE, Markup

STYLESHEETS = [*STYLE["stylesheets"], "assets/css/prose.css"]  # type: ignore[misc]


class Prose(Markup):
    """Markup with the styles of running text, steps and predictions."""

    def __init__(self, html: str = "", on_action: Callable[[str], None] | None = None) -> None:
        super().__init__(html, on_action, stylesheets=STYLESHEETS)


def stepper(titles: Sequence[str], index: int) -> str:
    """Return a button for each step, with the action "step:NUMBER", and the heading of the present step."""
    buttons = "".join(
        f'<button data-action="step:{number}" title="{escape(title)}" aria-label="Step {number}: {escape(title)}"'
        f"{' aria-current=step' * (number == index + 1)}>{number}</button>"
        for number, title in enumerate(titles, 1)
    )
    heading = f'<h3 class="step" tabindex="-1" data-step="{index + 1}">{escape(titles[index])}</h3>'
    return f'<nav class="stepper" aria-label="Steps">{buttons}</nav>{heading}'


def back_and_next(titles: Sequence[str], index: int, at_end: str = "") -> str:
    """Return the Back and Next buttons. `at_end` is HTML that replaces Next on the last step."""
    back = f'<button class="action" data-action="step:{index}">Back</button>' * (index > 0)
    onward = "".join(
        f'<button class="action main" data-action="step:{index + 2}">Next: {escape(title)}</button>'
        for title in titles[index + 1 : index + 2]
    )
    return f'<div class="onward">{back}{onward or at_end}</div>'


def step_index(number: str, count: int) -> int | None:
    """Convert a step's number in an action or a link to its index, or to None if there is no such step."""
    return int(number) - 1 if number in map(str, range(1, count + 1)) else None


def curve_tag(label: str, colour: str) -> str:
    """Return the opening tag of a span that has a curve's colour, and highlights it on hover or focus."""
    return f'<span class="curve" tabindex="0" data-curve="{escape(label)}" style="--curve: {escape(colour)}">'


def curve_word(text: str, label: str, colour: str) -> str:
    return f"{curve_tag(label, colour)}{escape(text)}</span>"

"""The text over the embedded plots: the result, the legend, and each method's progress, warnings or error."""

from html import escape

from explorer.app.controls.page_wording import for_page
from explorer.app.controls.sentence import sentence
from explorer.app.embedded.widgets import alert
from explorer.app.plots.drawing import Style
from explorer.app.plots.palette import THRUST_COLOURS, sample_of, swatch, title_of
from explorer.app.plots.primer import DIRECTIONS
from explorer.app.state.model import Model


def summary(model: Model) -> str:
    """Return HTML in which every message is escaped."""
    outcomes, legend, errors, warnings = model.solving.outcomes, [], [], dict[str, None]()
    if not outcomes:
        return alert("No method is chosen. Choose one under Methods.")
    for name, outcome in outcomes.items():
        if outcome.error:
            errors.append(alert(f"{title_of(name)} has no solution. {for_page(outcome.error)}"))
            continue
        state = "fallback" * (name not in model.selected)
        state = model.solving.progress.get(name, "Solving") + "…" if outcome.pending else state
        legend.append(f"{swatch(name)} {title_of(name)}" + f" ({escape(state)})" * bool(state))
        if outcome.transfer and outcome.finished:
            warnings |= dict.fromkeys(f"{title_of(name)}: {each}" for each in outcome.transfer.summary()["warnings"])
    legend += [f"{sample_of(Style(THRUST_COLOURS[axis]))} {text}" for axis, text in DIRECTIONS.items()] * bool(legend)
    entries = "".join(f'<span style="display: inline-block; margin-right: 1.5em">{entry}</span>' for entry in legend)
    notes = "".join(f"<div>⚠ {escape(text)}</div>" for text in warnings)
    return f"<div>{sentence(outcomes, model.canonical)}</div>{''.join(errors)}{notes}<div>{entries}</div>"

"""An exception in one tab's code is logged, shown in that tab, and reaches no other."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import bokeh.io.doc
import jinja2
import panel as pn
from bokeh.document.events import MessageSentEvent

from explorer.app.tabs.session import FAULT

_UNBUILT = jinja2.Template(
    '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><meta name="color-scheme" content="light dark">'
    '<title>Low-Thrust Explorer</title><link rel="icon" href="data:,">'
    f'<p role="alert" style="font: 16px system-ui; margin: 3em">{FAULT} <a href="?">Start this page afresh</a>.</p>'
)
_patch_curdoc = bokeh.io.doc.patch_curdoc


def contain_faults() -> None:
    """Install the handling of exceptions for the whole process. Call it once, before serving."""
    bokeh.io.doc.patch_curdoc = _current_until_it_ends
    pn.config.exception_handler = lambda error: report(pn.state.curdoc, error)


@contextmanager
def _current_until_it_ends(document: Any) -> Iterator[None]:
    """Bokeh runs every callback in `patch_curdoc`, which leaves the document as everyone's `curdoc()` if one raises."""
    patch = _patch_curdoc(document)
    patch.__enter__()
    try:
        yield
    except Exception:
        _tell(document)
        raise
    finally:
        patch.__exit__(None, None, None)


def report(document: Any, error: BaseException) -> None:
    logging.getLogger("lowthrust").error("A tab's update failed", exc_info=error)
    _tell(document)


def _tell(document: Any) -> None:
    """Tell assets/js/connection.js of a fault, only once, so that a failure to tell it cannot recur."""
    if getattr(document, "session_context", None) and not document.template_variables.get("told_of_fault"):
        document.template_variables["told_of_fault"] = True
        message = MessageSentEvent(document, "fault", "")
        document.add_next_tick_callback(lambda: document.callbacks.trigger_on_change(message))


def build_or_show_fault(document: Any, page: Callable[[], None]) -> None:
    """Bokeh would never close a session whose page had raised, and so never stop its jobs."""
    try:
        page()
    except Exception as error:
        report(document, error)
        document.clear()
        document.template = _UNBUILT

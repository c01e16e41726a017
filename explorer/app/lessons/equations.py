"""A Markdown plugin for LaTeX between dollar signs, which tells equations from prices."""

import re
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.dollarmath.index import math_block_dollar, math_inline_dollar

_INLINE, _BLOCK = math_inline_dollar(allow_double=True), math_block_dollar(False, allow_blank_lines=True)
_WHOLE_LINES = re.compile(r"\$\$(?:(?!\$\$).)*\$\$[ \t]*$", re.DOTALL | re.MULTILINE)
_DIGIT = r"[\d\ue000]"  # a computed number starts with that mark while its text is parsed
_NO_LATEX = r"[^$\\^_]*"
# Each matches at a dollar sign that belongs to an amount of money, judging by the next dollar sign.
_PRICE = re.compile(
    rf"""\$\.?{_DIGIT}{_NO_LATEX}\$\.?{_DIGIT}                  # $5 or $10
    | \$\.?{_DIGIT}{_NO_LATEX}[\s(]\$[\w\\($]                   # $5 for each $x$
    | \$\s{_DIGIT}{_NO_LATEX}[a-z]{{2}}\s\$\s{_DIGIT}           # $ 5 or $ 10
    | (?:(?<=[\d\ue001])|(?<=[\d\ue001]\s))\$(?:[,.;)]|\s[a-z]{{2,}}\s)  # 5$ or 10$
    """,
    re.VERBOSE,
)


def _inline(state: StateInline, silent: bool) -> bool:
    if state.src.startswith("$$", state.pos):
        if not _INLINE(state, silent):  # both signs stay text, so that the second opens no equation
            state.pending += "" if silent else "$$"
            state.pos += 2
        return True
    return not _PRICE.match(state.src, state.pos) and _INLINE(state, silent)


def _block(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Parse a displayed equation. One with words after it on its last line is left to the paragraph."""
    alone = _WHOLE_LINES.match(state.src, state.bMarks[start] + state.tShift[start])
    return bool(alone) and _BLOCK(state, start, end, silent)


def _displayed(_renderer: Any, tokens: Any, index: int, _options: Any, _env: Any) -> str:
    """Render a displayed equation as a span, since a paragraph or a label cannot hold a div."""
    return f'<span class="math block">{escape(tokens[index].content.strip())}</span>'


def equations_plugin(markdown: MarkdownIt) -> None:
    markdown.use(dollarmath_plugin, allow_labels=False)
    markdown.inline.ruler.at("math_inline", _inline)
    markdown.block.ruler.at("math_block", _block)
    markdown.add_render_rule("math_inline_double", _displayed)

"""The text that users read has the field's terms, and none of the words that the project once used in their place."""

import ast
import re
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]

# Each discarded word, with the term to write. Words with a proper use too, such as "tilt", are not here.
TERMS = {
    r"ripples?": "short-period terms",
    r"laps?": "revolution",
    r"dear(er|est)?": "costly",
    r"fork(s|ed)?": "bifurcation",
    r"floors?": "minimum periapsis altitude",
    r"(un)?restricted": "constrained",
    r"least[ -]time": "minimum time",
    r"least[ -]propellant": "minimum fuel",
    r"limited power": "power-limited",
    r"direct problems?": "initial-value problem",
    r"p of [a-z]": "λ with a subscript",
    r"true optimum": "numerical optimum",
    r"flight check": "propagation check",
    r"stand-ins?": "fallback",
    r"allowance|adrift|softness": "budget, free arrival phase or smoothing parameter",
}
_RELEASED_CURVE = "least time"  # a name by which lessons point to a curve
# The words that users may type for a key, and the titles of papers.
_QUOTING = ("synonyms.py", "bibliography.md")
# Released names keep their spelling. They appear as code, as a link's target, or as a lesson's placeholder.
_CODE = re.compile(r"(?s:```.*?```)|`[^`]*`|\]\([^)]*\)|\{\{.*?\}\}|\$\{.*?\}|\w+=\"[^\" ]*\"")


def python_texts(source):
    """Yield the string literals that hold words, but for docstrings."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    for node in nodes:
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
            yield from [node.value] * (" " in node.value and node.value != _RELEASED_CURVE)


def script_texts(source):
    literals = re.findall(r'//.*|(?s:/\*.*?\*/)|"((?:[^"\\\n]|\\.)*)"|`([^`]*)`', source)
    return [text for pair in literals for text in pair if " " in text]


def toml_texts(source):
    def within(value):
        if isinstance(value, dict | list):
            return [text for each in (value.values() if isinstance(value, dict) else value) for text in within(each)]
        return [value] if isinstance(value, str) and " " in value else []

    return within(tomllib.loads(source))


def markdown_texts(source):
    return [source]


def lesson_texts(source):
    """Return a lesson's titles and paragraphs. A paragraph that has a term may give the plain word for it."""
    heads = re.compile(r"(?ms)^\+\+\+( step)?\n.*?^\+\+\+$")
    prose = heads.sub(lambda head: " ".join(re.findall(r"(?m)^title = (.*)", head[0])), source)
    paragraphs = [" ".join(each.split()) for each in re.split(r"\n\n|\n(?=\|)", prose)]
    for word, term in TERMS.items():
        defines = re.compile(term.replace(" ", "[ -]"), re.IGNORECASE).search
        paragraphs = [re.sub(rf"\b({word})\b", "", each) if defines(each) else each for each in paragraphs]
    return paragraphs


READERS = {
    "explorer/**/*.py": python_texts,
    "assets/js/**/*.js": script_texts,
    "assets/*/*.toml": toml_texts,
    "assets/lessons/*.md": lesson_texts,
    "assets/*.html": markdown_texts,
    "docs/*.md": markdown_texts,
    "*.md": markdown_texts,
}


def discarded_words(texts):
    prose = " | ".join(" ".join(_CODE.sub("", text).split()) for text in texts)
    return [
        f"“{prose[max(found.start() - 30, 0) : found.end() + 30]}”: write {term}"
        for word, term in TERMS.items()
        for found in re.finditer(rf"(?<![\w.-])({word})(?![\w-])", prose, re.IGNORECASE)
    ]


@pytest.mark.parametrize("pattern", READERS)
def test_no_text_for_users_has_a_discarded_word(pattern):
    paths = [path for path in ROOT.glob(pattern) if path.name not in _QUOTING]
    texts = {path: list(READERS[pattern](path.read_text("utf-8"))) for path in paths}
    found = [f"{path.relative_to(ROOT)}: {each}" for path in texts for each in discarded_words(texts[path])]
    assert any(texts.values())
    if found:
        pytest.fail("\n".join(found), pytrace=False)


@pytest.mark.parametrize(
    ("reader", "source"),
    [
        (python_texts, '"""A lap."""\nkey, text = "ripple", f"{key} is dearer"'),
        (script_texts, '// a lap\nsay("ripple", `${Math.floor(x)} is dearer`)'),
        (toml_texts, 'preset = "mission-fork"\n[[case]]\ntitle = "It is dearer"'),
        (lesson_texts, "A ripple: the short-period terms.\n\nIt is dearer."),
        (lesson_texts, '+++\nplots = ["fork"]\n+++\n[It](curve:least-time) is\ndearer than `floor`.'),
    ],
)
def test_the_check_finds_a_word_in_prose_but_not_in_a_name_or_a_comment(reader, source):
    assert [each.rpartition(" ")[2] for each in discarded_words(reader(source))] == ["costly"]

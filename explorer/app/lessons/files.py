"""Lessons: Markdown files with a TOML head, and one more for each step. See docs/lessons.md for the format."""

import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from explorer.app.lessons.figure_checks import figure_warnings
from explorer.app.lessons.heads import (
    LESSON_KEYS,
    STEP_KEYS,
    Head,
    read_cases,
    read_figure,
    read_head,
    unused_controls,
    unused_keys,
)
from explorer.app.lessons.lesson import AskedNumber, Case, Figure, Lesson, Step
from explorer.app.lessons.mistakes import Mistakes
from explorer.app.lessons.pictures import data_address
from explorer.app.lessons.prose import Pictures, read_text_of_step
from explorer.app.lessons.text_checks import text_warnings
from explorer.app.lessons.tolerances import margin
from explorer.app.lessons.values import PLACEHOLDER, check_placeholder, parts_of, unit_for
from explorer.problem.assets import ASSETS
from explorer.problem.errors import ScenarioError
from explorer.problem.reading.text import read_text

_FENCE = re.compile(r"(?m)^\+\+\+[ \t]*$")
_STEP = re.compile(r"(?im)^\+\+\+[ \t]*step[ \t]*$")
_STRAY_FENCE = re.compile(r"(?m)^\+\+\+.*")


class Passage(NamedTuple):
    text: str
    line: int  # the number of its first line in the file

    def split(self, fence: re.Pattern[str], most: int = 0) -> list["Passage"]:
        """Split at the lines that match, which must not include their line ends."""
        texts = fence.split(self.text, most)
        lines = accumulate((text.count("\n") for text in texts), initial=self.line)
        return list(map(Passage, texts, lines))


def _check_number(number: AskedNumber, figure: Figure) -> None:
    if figure.trial:
        raise ScenarioError("a question that asks for a number moves no control. Leave this out.", "try")
    if parts_of(number.placeholder).quantity in ("epoch", "verdict"):
        raise ScenarioError("this is not a number. Ask for it with choices.", f"{{{{{number.placeholder}}}}}")
    margin(number.tolerance, 1.0, unit_for(number.placeholder, figure.start))


def _step(
    lesson: Head, step: Head, passages: Sequence[Passage], base: Case, variants: Mapping[str, Case], pictures: Pictures
) -> Step:
    markdown = "".join(passage.text for passage in passages)
    if step and (stray := _STRAY_FENCE.search(markdown)):
        raise ScenarioError(f'the text has a line "{stray[0][:40]}". To begin a step, write "+++ step".')
    figure = read_figure(lesson, step, base, variants)
    placeholders = tuple(dict.fromkeys(PLACEHOLDER.findall(markdown)))
    mistakes = Mistakes()
    for placeholder in placeholders:
        with mistakes.noting():
            check_placeholder(placeholder, base.scenario, list(variants), figure.methods)
    with mistakes.noting():
        text = read_text_of_step(markdown, figure, pictures, mistakes, with_choices=bool(step))
    mistakes.raise_any()
    if text.number:
        _check_number(text.number, figure)
    if figure.trial and not text.choices:
        remedy = 'Add "### Predict", a question, and choices that start with "- [ ] " or "- [x] ".'
        raise ScenarioError(f"there is nothing to predict. {remedy}", "try")
    warnings = unused_keys(lesson, step, figure) + figure_warnings(figure, placeholders, variants)
    warnings += [each for passage in passages for each in text_warnings(*passage, pictures, in_step=bool(step))]
    return Step(step.get("title", ""), text, placeholders, figure, tuple(warnings))


def read_lesson(key: str, text: str, folder: Path | None = None) -> Lesson:
    """Read a lesson, with its pictures from `folder`."""
    pictures = cache(partial(data_address, folder=folder))
    parts = Passage(text, 1).split(_FENCE, 2)
    if len(parts) < 3 or parts[0].text.strip() or _STEP.search(parts[1].text):
        raise ScenarioError("a lesson starts with a TOML head between two lines of +++. Add one with a title.")
    head = read_head(parts[1].text, LESSON_KEYS)
    base, variants = read_cases(head)
    opening, *written = parts[2].split(_STEP)
    if not written:
        return Lesson(key, head["title"], (_step(head, {}, [opening], base, variants, pictures),), variants)
    steps, mistakes = [], Mistakes()
    for number, step in enumerate(written, 1):
        with mistakes.noting(f"step {number}, "):
            step_head, *body = step.split(_FENCE, 1)
            if not body:
                raise ScenarioError("its head does not end. Put a line of +++ between the head and the text.")
            passages = [opening] * (number == 1) + body
            steps.append(_step(head, read_head(step_head.text, STEP_KEYS), passages, base, variants, pictures))
    mistakes.raise_any()
    steps[0] = replace(steps[0], warnings=(*unused_controls(head, [step.figure for step in steps]), *steps[0].warnings))
    return Lesson(key, head["title"], tuple(steps), variants)


def load_lessons(folder: Path) -> list[Lesson]:
    """Read a folder's lessons in the order of their file names. Each error and printed warning names its file."""
    paths = sorted(
        path for path in folder.glob("*") if path.suffix.lower() == ".md" and path.name.lower() != "readme.md"
    )
    if not paths:
        raise ScenarioError(f"there is no .md file in {folder}. Give the folder that holds the lessons.", "lessons")
    lessons, mistakes = [], Mistakes()
    for path in paths:
        with mistakes.noting(f"in {path.name}, "):
            lessons.append(read_lesson(path.stem, read_text(path), folder))
    mistakes.raise_any("lessons")
    for path, lesson in zip(paths, lessons, strict=True):
        for number, step in enumerate(lesson.steps, 1):
            for warning in step.warnings:
                print(f"Warning: in {path.name}, {f'step {number}, ' * bool(step.title)}{warning}", file=sys.stderr)
    return lessons


@cache
def built_in() -> list[Lesson]:
    return load_lessons(ASSETS / "lessons")


def shelf_with(teachers: Sequence[Lesson]) -> list[Lesson]:
    """Return a teacher's lessons, and then the built-in ones that they do not replace."""
    keys = {lesson.key for lesson in teachers}
    return [*teachers, *(lesson for lesson in built_in() if lesson.key not in keys)]

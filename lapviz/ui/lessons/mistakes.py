"""Finds what a lesson's author has mistyped. Safe on any thread."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches

from lapviz.analysis.model.settings import CHOICES
from lapviz.base.errors import InputError
from lapviz.base.wording import quoted
from lapviz.storage.conditions import Condition
from lapviz.storage.lessons import Lesson, Step
from lapviz.ui.lessons.captions import passages, quoted_facts, with_stand_ins
from lapviz.ui.lessons.facts import FACTS, is_fact
from lapviz.ui.style.formulas import formula_mistakes
from lapviz.ui.view_list import VIEWS


def checked_lesson(lesson: Lesson) -> Lesson:
    """Version 1 lessons played whatever their captions held, so only their goals are refused."""
    for place, step in enumerate(lesson.steps, 1):
        goal_facts = (each.fact for each in step.goal if not is_fact(each.fact))
        found = mistakes(step) if lesson.version > 1 else map(_no_fact, goal_facts)
        if mistake := next(found, None):
            raise InputError(f"Step {place} of the lesson: {mistake}")
    return lesson


def mistakes(step: Step) -> Iterator[str]:
    yield from _in_conditions(step.conditions)
    for text in step.captions:
        try:
            yield from (_no_fact(name) for name in quoted_facts(text) if not is_fact(name))
            for conditions in passages(text):
                yield from _in_conditions(conditions)
        except InputError as error:
            yield str(error)
        yield from formula_mistakes(with_stand_ins(text))
    for name in step.prediction.hide:
        if name not in VIEWS:
            yield f"There is no panel {quoted(name)}.{_nearest(name, VIEWS)}"


def facts_used(step: Step) -> list[str]:
    names = [each.fact for each in step.conditions]
    for text in step.captions:
        try:
            names += quoted_facts(text)
            names += (each.fact for conditions in passages(text) for each in conditions)
        except InputError:
            continue
    return names


def unknown_options(step: Step, options: Collection[str]) -> Iterator[str]:
    """View options used as facts. A panel's are known only once it has been built."""
    for name in facts_used(step):
        if "." in name and name not in options:
            yield f"There is no view option {quoted(name)}.{_nearest(name, options)}"


def _in_conditions(conditions: Collection[Condition]) -> Iterator[str]:
    for each in conditions:
        if not is_fact(each.fact):
            yield _no_fact(each.fact)
        elif each.fact in CHOICES:
            if each.value not in (words := CHOICES[each.fact]):
                yield f"{each.fact} is never {quoted(each.value)}. It can be {', '.join(words)}."
        elif each.fact in FACTS and isinstance(each.value, str) and each.value not in FACTS:
            yield _no_fact(each.value)


def _no_fact(name: str) -> str:
    advice = _nearest(name, FACTS) or f" Choose from {', '.join(FACTS)}."
    return f"There is no fact {quoted(name)}.{advice}"


def _nearest(name: str, names: Collection[str]) -> str:
    return "".join(f" Did you mean {quoted(each)}?" for each in get_close_matches(name, names, 1))

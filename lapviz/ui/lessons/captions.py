"""Fills a caption's {{…}} with the live facts.

{{edges}}                          the number
{{edges|edge}}                     "1 edge" or "6 edges"
{{edges|is|are}}                   the first word for 1, else the second
{{if k > 5}} … {{else}} … {{end}}  text that shows only while conditions hold
"""

import re
from collections.abc import Iterator
from contextlib import suppress

from lapviz.base.errors import InputError
from lapviz.storage.conditions import Condition, read_conditions
from lapviz.ui.lessons.facts import is_fact, measure, unmet
from lapviz.ui.lessons.view_facts import Scene
from lapviz.ui.style.number_format import number, score

_FACT = re.compile(r"\{\{ *([^\W\d][\w.]*) *(?:\|([^{}|]+))?(?:\|([^{}|]+))?\}\}")
# It holds no other passage, so nested ones are resolved from the inside out.
_BODY = r"((?:(?!\{\{(?:if |else\}\}|end\}\})).)*)"
_PASSAGE = re.compile(
    rf"\{{\{{if ([^{{}}]*)\}}\}}{_BODY}(?:\{{\{{else\}}\}}{_BODY})?\{{\{{end\}}\}}", re.DOTALL
)
_DEEPEST = 5
_UNKNOWN = "…"


def filled(text: str, scene: Scene | None) -> str:
    """Without a scene, numbers are dots and passages that depend on them are left out."""

    def chosen(match: re.Match[str]) -> str:
        with suppress(InputError):
            if scene is not None:
                return (match[3] or "") if unmet(read_conditions(match[1]), scene) else match[2]
        return ""

    for _ in range(_DEEPEST):
        text = _PASSAGE.sub(chosen, text)
    text = text.replace(" = {{", "\u00a0=\u00a0{{")
    return _FACT.sub(lambda match: _written(match, scene), text).strip()


def _written(match: re.Match[str], scene: Scene | None) -> str:
    fact, singular, plural = match.groups()
    if not is_fact(fact):
        return match[0]
    value = None if scene is None else measure(fact, scene)
    if plural:
        return singular if value == 1 else plural
    if isinstance(value, float):
        figure = score(value) if fact.endswith("ari") else number(value)
    else:
        figure = _UNKNOWN if value is None else f"{value:,}" if isinstance(value, int) else value
    return f"{figure}\u00a0{singular}{'' if value == 1 else 's'}" if singular else figure


def passages(text: str) -> Iterator[tuple[Condition, ...]]:
    """The conditions of each {{if}}."""
    return map(read_conditions, re.findall(r"\{\{if ([^{}]*)\}\}", text))


def quoted_facts(text: str) -> list[str]:
    """Raises InputError if a passage isn't closed."""
    for _ in range(_DEEPEST):
        text = _PASSAGE.sub(lambda match: match[2] + (match[3] or ""), text)
    if re.search(r"\{\{(if |else\}\}|end\}\})", text):
        raise InputError("Each {{if …}} needs one {{end}}, with at most one {{else}} between.")
    return [match[1] for match in _FACT.finditer(text)]


def with_stand_ins(text: str) -> str:
    """All of its passages, with 1 for each fact: for checking its formulas."""
    return _FACT.sub("1", re.sub(r"\{\{(if [^{}]*|else|end)\}\}", "", text))

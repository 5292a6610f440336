r"""Plain text with formulas between dollar signs, as Qt's rich text.

In a formula, letters are italic, `_x` and `_{xy}` are subscripts, `^x` and `^{xy}` superscripts,
and "quoted words" are upright. Outside one, *stars* make bold. Nothing else is markup.

If any formula of a text has a command such as `\frac`, or stands between `$$`, `\(` or `\[`, all
of its formulas are set as LaTeX, so that they look alike.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from html import escape

from lapviz.base.errors import InputError
from lapviz.ui.style.latex import Ink, outline, picture

_FORMULA = re.compile(
    r"\n?(?:\$\$(?P<shown>[^$]+)\$\$|\\\[(?P<set>[^$]{1,1000}?)\\\])[ \t]*\n?"
    r"|\\\((?P<within>[^$]{1,1000}?)\\\)"
    r"|\$(?P<plain>[^$\n]+|[^$\n]*\\begin[^$]+)\$"
)
_FACES = "'STIX Two Text', 'Cambria', 'DejaVu Serif', serif"
# A letter takes its combining accent along, as in L̂.
_LETTER = r"[A-Za-zα-ωḣŵ][\u0300-\u036f]?"
_TOKEN = re.compile(
    rf'(?P<shift>[_^])(?:\{{(?P<group>[^{{}}]*)\}}|(?P<single>.))|"(?P<words>[^"]*)"'
    rf"|(?P<letters>(?:{_LETTER})+)|.",
    re.DOTALL,
)


def typeset(text: str, ink: Ink | None = None) -> str:
    """LaTeX needs `ink`. A formula that can't be set as LaTeX is shown as it was typed."""
    ink = ink if _is_latex(text) else None
    html, done = "", 0
    for match in _FORMULA.finditer(text):
        html += escape(text[done : match.start()]) + _set(match, ink)
        done = match.end()
    html += escape(text[done:])
    return re.sub(r"\*([^*\s][^*\n]*)\*", r"<b>\1</b>", html).replace("\n", "<br>")


def formula_mistakes(text: str) -> Iterator[str]:
    """Safe on any thread."""
    for match in _FORMULA.finditer(text) if _is_latex(text) else ():
        try:
            outline(*_latex(match))
        except InputError as error:
            yield str(error)


def _is_latex(text: str) -> bool:
    return any(
        match["plain"] is None or re.search(r"\\[A-Za-z]", match["plain"])
        for match in _FORMULA.finditer(text)
    )


def _latex(match: re.Match[str]) -> tuple[str, bool]:
    """The source, and whether it has a line to itself."""
    source = re.sub(r'"([^"]*)"', r"\\text{\1}", " ".join(match[str(match.lastgroup)].split()))
    return source, match.lastgroup in ("shown", "set")


def _set(match: re.Match[str], ink: Ink | None) -> str:
    if ink:
        source, display = _latex(match)
        with suppress(InputError):
            image = picture(source, ink, display)
            return f'<div align="center">{image}</div>' if display else image
    return escape(match[0]) if match["plain"] is None else formula(match["plain"])


def formula(source: str) -> str:
    html = f'<span style="font-family: {_FACES}">{_spans(source)}</span>'
    # At the usual size a serif face loses its dots and hats.
    return f"<big>{html}</big>" if re.search("[ḣ\u0300-\u036f]", source) else html


def _spans(source: str) -> str:
    return "".join(_span(token) for token in _TOKEN.finditer(source))


def _span(token: re.Match[str]) -> str:
    if token["shift"]:
        tag = "sub" if token["shift"] == "_" else "sup"
        inner = token["single"] or token["group"]
        return f"<{tag}>{'T' if inner == 'T' else _spans(inner)}</{tag}>"
    if token["letters"]:
        return f"<i>{token['letters']}</i>"
    # A formula is never broken across lines.
    return escape(token[0] if token["words"] is None else token["words"]).replace(" ", "&nbsp;")

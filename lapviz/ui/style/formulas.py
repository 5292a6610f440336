"""Plain text with formulas between dollar signs, as Qt's rich text.

In a formula, letters are italic, `_x` and `_{xy}` are subscripts, `^x` and `^{xy}` superscripts,
and "quoted words" are upright. Outside one, *stars* make bold. Nothing else is markup.
"""

import re
from html import escape

_FACES = "'STIX Two Text', 'Cambria', 'DejaVu Serif', serif"
# A letter takes its combining accent along, as in L̂.
_LETTER = r"[A-Za-zα-ωḣŵ][\u0300-\u036f]?"
_TOKEN = re.compile(
    rf'(?P<shift>[_^])(?:\{{(?P<group>[^{{}}]*)\}}|(?P<single>.))|"(?P<words>[^"]*)"'
    rf"|(?P<letters>(?:{_LETTER})+)|.",
    re.DOTALL,
)


def typeset(text: str) -> str:
    pieces = re.split(r"\$([^$\n]+)\$", text)
    html = "".join(
        formula(piece) if place % 2 else escape(piece) for place, piece in enumerate(pieces)
    )
    return re.sub(r"\*([^*\s][^*\n]*)\*", r"<b>\1</b>", html).replace("\n", "<br>")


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

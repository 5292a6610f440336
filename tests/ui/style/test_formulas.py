import re
from base64 import b64decode

import numpy as np
import pytest
from PySide6.QtGui import QFont, QImage

from lapviz.ui.style.formulas import formula_mistakes, typeset
from lapviz.ui.style.latex import Ink


def test_formulas_are_typeset_and_nothing_else_is_markup():
    html = typeset('<u>a</u> *b* $W_{ij} < "exp" x^T$ costs $5')
    assert html.startswith("&lt;u&gt;a&lt;/u&gt; <b>b</b>")
    assert "<i>W</i><sub><i>ij</i></sub>&nbsp;&lt;&nbsp;exp&nbsp;<i>x</i><sup>T</sup>" in html
    assert html.endswith("costs $5")


@pytest.fixture
def ink(qapp):
    font = QFont()
    font.setPixelSize(16)
    return Ink(font, "#ff0000", 250)


def pictures(html):
    found = re.findall(r'src="data:image/png;base64,([^"]*)"', html)
    return [QImage.fromData(b64decode(each)) for each in found]


def test_latex_is_drawn_in_the_colour_of_the_text_and_shrunk_to_fit(ink):
    text = (
        r"*$\lambda$* \(\frac{a}{b}\) $\hat{L}$ $x$ "
        "$$\\begin{pmatrix} 1 & 0 \\\\\n 0 & 1 \\\\ 2 & 2 \\end{pmatrix}$$"
        rf"$\sum_i {'x_i + ' * 40} 1$"
    )
    assert not list(formula_mistakes(text))
    letter, fraction, hat, plain, matrix, long = pictures(typeset(text, ink))
    assert plain.height() < letter.height() < fraction.height() < matrix.height()
    assert hat.width() < 16
    assert 240 <= long.width() <= 251
    pixels = (letter.pixelColor(x, y) for x, y in np.ndindex(letter.width(), letter.height()))
    assert {each.name() for each in pixels if each.alpha() > 128} == {"#ff0000"}


def test_a_caption_without_latex_looks_as_it_always_did(ink):
    text = 'It costs $5. And\n$W_{ij} = "exp"(−d^2)$ is in C:\\data'
    assert typeset(text, ink) == typeset(text)
    assert "<sub>" in typeset(text, ink)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"$\lamda$", r"uses “\lamda”"),
        (r"$\frac{1$", "Check its braces"),
        (r"$\includegraphics{a.png}$", "doesn't know"),
        (r"$\def\a{\a}\a$", "no macro"),
    ],
)
def test_a_faulty_formula_is_named_and_shown_as_typed(ink, text, cause):
    assert cause in next(formula_mistakes(text))
    assert not pictures(typeset(text, ink))


def test_a_caption_brings_no_links_or_files(ink):
    html = typeset(r'<a href="x">y</a> <img src="a.png"> $\href{b.html}{z}$', ink)
    assert "<a" not in html
    assert "b.html" not in html
    assert html.count("<img") == len(pictures(html)) == 1

from lapviz.ui.style.formulas import typeset


def test_formulas_are_typeset_and_nothing_else_is_markup():
    html = typeset('<u>a</u> *b* $W_{ij} < "exp" x^T$ costs $5')
    assert html.startswith("&lt;u&gt;a&lt;/u&gt; <b>b</b>")
    assert "<i>W</i><sub><i>ij</i></sub>&nbsp;&lt;&nbsp;exp&nbsp;<i>x</i><sup>T</sup>" in html
    assert html.endswith("costs $5")

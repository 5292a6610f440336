import pytest

from lapviz.ui.style.number_format import number


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.0, "0"),
        (-0.0, "0"),
        (-0.01234, "−0.0123"),
        (999.7, "1,000"),
        (1.2e-5, "1.2×10⁻⁵"),
        (1e9, "10⁹"),
    ],
)
def test_numbers(value, text):
    assert number(value) == text

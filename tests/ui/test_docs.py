import re
from pathlib import Path

import pytest

import lapviz

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SAMPLES = [
    pytest.param(code, id=f"{page.stem}-{place}")
    for page in PAGES
    for place, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S))
]


@pytest.mark.parametrize("code", SAMPLES)
def test_code_samples_run(code, qapp):
    names = {}
    exec(code, names)
    assert names["lapviz"] is lapviz


def test_links_lead_to_files():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_the_public_names_are_those_documented():
    page = (ROOT / "docs" / "interface.md").read_text("utf-8")
    assert {"InputError", *re.findall(r"^\| `(\w+)\(", page, re.M)} == set(lapviz.__all__)

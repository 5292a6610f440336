import re
from pathlib import Path

import pytest

import lapviz
from lapviz.ui.lessons.facts import FACTS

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


def test_the_sample_lesson_plays_and_every_fact_is_listed(window, settle, qtbot, tmp_path):
    page = (ROOT / "docs" / "teaching.md").read_text("utf-8")
    path = tmp_path / "sample.lapviz-lesson"
    path.write_text(re.search(r"```toml\n(.*?)```", page, re.S)[1], "utf-8")
    window.files.open_path(str(path))
    assert settle(window).settings.k == 12
    window.set(k=2)
    qtbot.waitUntil(lambda: window.lessons.player.solved)
    unlisted = {fact for fact in FACTS if f"`{fact}`" not in page and "eigenvalue" not in fact}
    assert unlisted <= set(vars(window.result.settings))


def test_links_lead_to_files_and_headings():
    for page in PAGES:
        for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name}: {name}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
                assert anchor in [each.lower().replace(" ", "-") for each in headings], page.name


def test_the_public_names_are_those_documented():
    page = (ROOT / "docs" / "interface.md").read_text("utf-8")
    assert {"InputError", *re.findall(r"^\| `(\w+)\(", page, re.M)} == set(lapviz.__all__)

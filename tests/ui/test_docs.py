import ast
import re
from pathlib import Path

import pytest

import lapviz
from lapviz.analysis.model.settings import CHOICES, DECLARATIONS
from lapviz.data.examples import EXAMPLES
from lapviz.flags import LOAD_OPTIONS, OUTPUTS, flag_of
from lapviz.ui.lessons.facts import FACTS
from lapviz.ui.view_list import VIEWS

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SAMPLES = [
    pytest.param(code, id=f"{page.stem}-{place}")
    for page in PAGES
    for place, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S))
]


def page_text(name):
    return (ROOT / "docs" / f"{name}.md").read_text("utf-8")


def notice_codes_in_the_source():
    for path in (ROOT / "lapviz").rglob("*.py"):
        source = path.read_text("utf-8")
        for node in ast.walk(ast.parse(source)) if "Notice(" in source else ():
            if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("Notice"):
                named = [each.value for each in node.keywords if each.arg == "code"]
                for code in node.args[:1] + named:
                    yield from re.findall(r"'([a-z-]+)'", ast.unparse(code))


@pytest.mark.parametrize("code", SAMPLES)
def test_code_samples_run(code, qapp, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(code, names)
    assert names["lapviz"] is lapviz


def test_the_sample_lesson_plays_and_every_fact_is_listed(window, settle, qtbot, tmp_path):
    page = page_text("teaching")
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
    calls = page_text("interface").partition("### ")[0]
    assert {"InputError", *re.findall(r"^\| `(\w+)\(", calls, re.M)} == set(lapviz.__all__)


def test_every_setting_example_and_flag_is_documented():
    values = [value for choices in CHOICES.values() for value in choices]
    names = [*DECLARATIONS, *values, *EXAMPLES, *map(flag_of, OUTPUTS)]
    assert [name for name in names if not re.search(f"`{name}[` ]", page_text("interface"))] == []
    assert [name for name in LOAD_OPTIONS if f"| `{name}` |" not in page_text("files")] == []


def test_the_notices_listed_are_those_in_the_source():
    first_cells = " ".join(re.findall(r"^\| (`.*?) \|", page_text("notices"), re.M))
    assert set(re.findall(r"`(.*?)`", first_cells)) == set(notice_codes_in_the_source())


def test_every_view_is_described_and_pictured():
    page = page_text("views")
    for name, view in VIEWS.items():
        section = page.partition(f"\n## {view.title}\n")[2].partition("\n## ")[0]
        assert f"`{name}`" in section
        assert f"assets/views/{name}.png" in section


def test_the_tutorials_numbers_are_those_of_its_file():
    data = lapviz.load(ROOT / "assets" / "samples" / "wine.csv")
    result, page = lapviz.analyze(data), " ".join(page_text("tutorial").split())
    sizes = [profile.size for profile in result.profiles]
    proline = result.profiles[1].features[1]
    assert "clusters of {}, {} and {} wines".format(*sizes) in page
    assert f"ARI of {result.ari:.2f}" in page
    assert f"mean {proline.name} is {proline.value:.0f}, against {proline.overall:.0f}" in page
    assert f"*effect* of {proline.effect:+.2f}" in page
    denser = [profile.size for profile in lapviz.analyze(data, k=20).profiles]
    assert denser == pytest.approx(sizes, abs=3)

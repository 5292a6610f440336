import numpy as np
import pytest

import lapviz
from lapviz.data.model.provenance import ExampleSpec
from lapviz.storage.conditions import Condition
from lapviz.storage.lessons import Lesson, Prediction, Solution, Step, read_lesson, write_lesson

HEAD = 'format = "lapviz-lesson"\nversion = 1\ntitle = "T"\n[[steps]]\n'


@pytest.fixture
def saved(tmp_path):
    chain = lapviz.example("chain")
    steps = (
        Step(title="One", text="<b>&", source=chain, view={"heat.time": 2.5}),
        Step(source=chain, settings={"clusters": 3}, goal=(Condition("zeros", ">=", 2),)),
        Step(
            source=ExampleSpec("moons", noise=0.2),
            task="Go",
            hint="So",
            point_at="graph.k",
            claims=(Condition("graph", "=", "knn"),),
            solution=Solution(text="Thus", settings={"k": None}, edges=(("A", "B", 0.5),)),
            prediction=Prediction(question="?", choices=("a", "b"), answer=2, hide=("heat",)),
        ),
    )
    write_lesson(tmp_path / "a.lapviz-lesson", Lesson("Mine", steps))
    return tmp_path / "a.lapviz-lesson", steps


def test_a_lesson_comes_back_whole_and_shares_its_data(saved):
    path, steps = saved
    read = read_lesson(path).steps
    assert read[0].source is read[1].source
    assert (read[0].source.weights != steps[0].source.weights).nnz == 0
    assert read[2] == steps[2]
    for found, written in zip(read, steps, strict=True):
        assert {**vars(found), "source": None} == {**vars(written), "source": None}


def test_a_garbled_lesson_gives_only_an_input_error(saved):
    path, _ = saved
    random, refused = np.random.default_rng(0), 0
    for content in (path.read_bytes(), (HEAD + 'example = "chain"\nsettings.k = 3\n').encode()):
        for _ in range(60):
            spoilt = bytearray(content[: random.integers(len(content) // 2, 2 * len(content))])
            spoilt[random.integers(len(spoilt))] = random.integers(256)
            path.write_bytes(spoilt)
            try:
                read_lesson(path)
            except lapviz.InputError:
                refused += 1
    assert refused > 60


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEAD.replace("1", "3"), "newer lapviz"),
        ("title = 3", "begins with format"),
        (HEAD + 'example = "mons"', "Step 1: Give it an example"),
        (HEAD + 'example = "moons"\ntxet = ""', "no key .txet."),
        (HEAD + 'example = "moons"\nsettings.k = 0', "k must be"),
        (HEAD + 'example = "moons"\nsettings.data = 0', "no setting called 'data'"),
        (HEAD + 'example = "moons"\ngoal = ["zeros == 3"]', "Write each condition"),
        (HEAD + 'example = "moons"\nsolution.txet = ""', "no key .solution.txet."),
        (HEAD + 'example = "moons"\nsolution.edges = [["A"]]', "Write each edge"),
        (HEAD + 'example = "moons"\nprediction.answer = 1', "the right choice"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, cause):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(lapviz.InputError, match=cause):
        read_lesson(tmp_path / "a.toml")

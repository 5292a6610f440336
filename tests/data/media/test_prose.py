import numpy as np
import pytest

from lapviz import InputError, analyze, example, load
from lapviz.data.media import prose

# Model-labelled.
MODALS = ["can", "could", "may", "might", "must", "shall", "should", "will", "would"]
PREPOSITIONS = [
    *("of", "in", "on", "at", "by", "with", "from", "into", "upon", "for", "through", "over"),
    *("under", "between", "after", "before", "without", "towards", "about", "within"),
]
SENTENCES = [
    "The cat sat on the mat.",
    "A dog, being tired, lay on a rug!",
    "The naïve dog saw the cat and a bird in the café.",
    "Didn’t a bird sit on the rug?",
]
STORY = "\n".join(
    " ".join(SENTENCES[(line * step) % 4] for step in range(1 + line % 5)) for line in range(40)
)


def test_the_features_are_roots_of_the_shares_of_left_and_right_neighbours(read):
    data = read("\n".join(SENTENCES * 3), "story.txt", kind="text")
    assert data.names[0] == "the"
    assert {"naïve", "didn't", "café"} <= set(data.names)
    assert len(data.features) == 2 * len(data)

    def shares(word):
        row = data.points[data.names.tolist().index(word)] ** 2
        return {name: share for name, share in zip(data.features, row, strict=True) if share}

    assert shares("cat") == pytest.approx(
        {"after the": 0.5, "before sat": 0.25, "before and": 0.25}
    )
    assert shares("mat") == pytest.approx({"after the": 1}), "a full stop parts two words"
    assert "short-text" in [notice.code for notice in data.notices]


def test_reading_in_pieces_changes_no_count(read, monkeypatch):
    whole = read(STORY, "story.txt")
    monkeypatch.setattr(prose, "_PIECE", 50)
    np.testing.assert_array_equal(read(STORY, "story.txt").points, whole.points)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_prose_is_recognised_in_any_encoding(read, encoding):
    data = read(STORY.encode(encoding), "story.txt")
    assert data.kind == "text"
    assert {"café", "didn't"} <= set(data.names)


def test_vowel_signs_stay_inside_their_words(read):
    words = "यह किताब बहुत अच्छी है और वह लड़की भी हिंदी पढ़ती"
    assert "किताब" in read(f"{words} " * 3, "hindi.txt", kind="text").names


def test_project_gutenbergs_notes_are_left_out(read):
    legal = "Licence terms apply here. " * 50
    start, end = (f"\n*** {x} OF THE PROJECT GUTENBERG EBOOK CATS ***\n" for x in ("START", "END"))
    data = read(legal + start + STORY + end + legal, "book.txt", kind="text")
    np.testing.assert_array_equal(data.names, read(STORY, "story.txt").names)


@pytest.mark.parametrize(
    "row", ['{0},"{1}"', "{0}\t{1}", "{1};{0}", "# {1} {1}\n{0} {0} 1.5", "{0}|{1}"]
)
def test_a_table_with_sentences_in_it_is_still_a_table(read, row):
    lines = [row.format(n, line) for n, line in enumerate(STORY.split("\n"))]
    assert read("\n".join(lines), "reviews.txt").kind != "text"


def test_no_public_table_or_graph_is_taken_for_prose(public_data):
    files = [*public_data.glob("tables/*"), *public_data.glob("graphs/*")]
    assert files
    for file in files:
        assert not prose.is_plainly_prose(file.read_bytes()[:65536].decode("latin-1")), file.name


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Hello world.", "too little text: 2 words"),
        ("1,2\n3,4\n", "0 words"),
        (b"\0\1\2" * 99, "text"),
    ],
    ids=["short", "numbers", "binary"],
)
def test_refusals(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, "text.txt", kind="text")


def share_of_own_kind(places, names, group):
    """Among the five nearest neighbours of the group's words."""
    members = np.isin(names, group)
    distances = np.linalg.norm(places[members, None] - places, axis=2)
    return members[distances.argsort(axis=1)[:, 1:6]].mean()


def fullest_cell(places):
    """Its share of the words, when the picture is cut 10 × 10."""
    return np.histogram2d(*places.T, bins=10)[0].max() / len(places)


def test_modal_verbs_and_prepositions_form_neighbourhoods_in_a_novel(public_data):
    (book,) = (public_data / "text").glob("*.txt")
    data = load(book)
    assert data.points.shape == (300, 600)
    assert "gutenberg" not in data.names
    result = analyze(data)
    for group in (MODALS, PREPOSITIONS):
        # Chance would give 0.03 and 0.06.
        assert share_of_own_kind(result.embedding, data.names, group) > 0.6
    modal, preposition = (result.labels[np.isin(data.names, g)] for g in (MODALS, PREPOSITIONS))
    assert len(set(modal)) == 1
    assert modal[0] not in preposition
    assert fullest_cell(result.embedding) < 0.25


def test_the_words_example_groups_its_modal_verbs():
    data = example("words")
    assert data.points.shape == (300, 600)
    embedding = analyze(data).embedding
    assert share_of_own_kind(embedding, data.names, MODALS) > 0.4
    assert fullest_cell(embedding) < 0.25

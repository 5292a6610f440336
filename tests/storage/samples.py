"""Small data of every kind, with awkward text in it."""

import csv

import numpy as np
from PIL import Image
from scipy import sparse

import lapviz
from lapviz.data.model.edits import add_points, blank, move_points, remove_nodes
from lapviz.data.model.graph_edits import add_node, as_graph, blank_graph, rename, set_weight
from lapviz.data.objects import as_dataset

AWKWARD = [
    "<b>x</b>",
    "=1+1",
    "R&D",
    "say \"hi\" 'now'",
    "two\nlines",
    "''');import os#\\",
    "@SUM(A1)",
    "-2+3",
    "żółw 🐢",
    "bell\x07]]>",
]


def awkward_file(folder):
    path = folder / "R&D <i>'x'.csv"
    points = lapviz.example("blobs", size=30).points.round(3).tolist()
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["name", "<b>x</b>", "=1+1", "label"])
        for row, point in enumerate(points):
            writer.writerow([f"{AWKWARD[row % 9]}{row}", *point, AWKWARD[row % 3]])
        writer.writerow(["lacking", "", 2.5, "R&D"])
    return path


def table(folder):
    return lapviz.load(awkward_file(folder))


def edited_table(folder):
    data = add_points(remove_nodes(table(folder), [0, 5]), [[0.1, 1 / 3], [2.0, 2.0]])
    return remove_nodes(move_points(data, [2], [[-0.0, 5e-324]]), [29])


def drawing(folder):
    return add_points(blank(), np.random.default_rng(0).normal(size=(25, 2)))


def hand_graph(folder):
    """A path with weights 1/3, 2/3, …, and one node apart."""
    data = blank_graph()
    for place, name in enumerate(AWKWARD):
        data = rename(add_node(data, np.array([place, place % 3.0])), place, name)
    for node in range(len(AWKWARD) - 2):
        data = set_weight(data, np.array([[node, node + 1]]), (node + 1) / 3)
    return data


def graph_from_points(folder):
    data = table(folder)
    return as_graph(data, lapviz.analyze(data, graph="full", sigma=0.05).weights, data.points)


def distances(folder):
    places = np.array([0, 1, 2.5, 7, 8, 9.5])
    np.savetxt(folder / "far.csv", np.abs(places - places[:, None]), delimiter=",")
    return lapviz.load(folder / "far.csv", kind="distance")


def weights(folder):
    ring = np.roll(np.eye(8), 1, axis=0)
    return as_dataset(sparse.csr_array(ring + ring.T))


def pictures(folder):
    for place in range(8):
        pixels = np.full((4, 4), 10 * place, dtype=np.uint8)
        pixels[place % 2] = 255
        (inner := folder / "bars" / "ab"[place % 2]).mkdir(parents=True, exist_ok=True)
        Image.fromarray(pixels).save(inner / f"{place}.png")
    return lapviz.load(folder / "bars")


def photograph(folder):
    pixels = np.random.default_rng(0).integers(0, 20, (6, 8, 3), dtype=np.uint8)
    pixels[:, 4:, 0] += 200
    Image.fromarray(pixels).save(folder / "halves.png")
    return lapviz.load(folder / "halves.png")


def text(folder):
    random = np.random.default_rng(0)
    parts = ("the a one", "red old shy", "cat dog hen fox", "sees bites hears")
    lines = (" ".join(random.choice(part.split()) for part in parts) for _ in range(200))
    (folder / "tale.txt").write_text(". ".join(lines))
    return lapviz.load(folder / "tale.txt", kind="text")


KINDS = (
    table,
    edited_table,
    drawing,
    hand_graph,
    graph_from_points,
    distances,
    weights,
    pictures,
    photograph,
    text,
)

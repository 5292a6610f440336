"""The twelve properties in words and formulas, with what was measured of each."""

from lapviz.analysis.diagnostics.properties import PROBES, Properties
from lapviz.base.arrays import Floats
from lapviz.base.wording import counted
from lapviz.ui.style.number_format import number
from lapviz.ui.views.spectrum.property_cards import Card

_MOST_WRITTEN_OUT = 12  # nodes
_INDICATORS_SHOWN = 3
_VALUES_SHOWN = 3

# The title, the claim and the measurement. In the last, «name» stands for a number.
_TEXTS = (
    (
        "Both Laplacians are symmetric",
        "$L = L^T$ and $L̂ = L̂^T$",
        "Over «entries», the largest difference from the mirror image is «plain» in $L$ and "
        "«hat» in $L̂$.",
    ),
    (
        "Their eigenvectors form an orthogonal basis",
        "$u_α^Tu_β = 0$ and $ŵ_α^Tŵ_β = 0$ for $α ≠ β$",
        "Among «pairs», inner products miss 0 (or 1, for $α = β$) by at most «plain» for $u$ and "
        "«hat» for $ŵ$.",
    ),
    (
        "Both are positive semi-definite",
        "$x^TLx = ½Σ_{ij}(x_i − x_j)^2W_{ij} ≥ 0$ and $x^TL̂x ≥ 0$",
        "The least of these costs among «probes» random unit vectors $x$ is «plain» with $L$ and "
        "«hat» with $L̂$.",
    ),
    (
        "No eigenvalue is negative",
        "$γ_α ≥ 0$ in $Lu = γu$, and $λ_α ≥ 0$ in $L̂ŵ = λŵ$",
        "The lowest are $γ$ = «gammas» and $λ$ = «lambdas». No entry of $Lu − γu$ exceeds "
        "«residual».",
    ),
    (
        "$L̂$ solves the generalized problem",
        "$Lw = λDw$ ⇔ $L̂ŵ = λŵ$, with $ŵ = D^{1/2}w$",
        "With $w$ and $λ$ from the left side, for «pairs», no entry of $L̂ŵ − λŵ$ exceeds "
        "«residual».",
    ),
    (
        "Weighted by degree, the $w$ are orthogonal",
        "$w_α^TDw_β = 0$ for $α ≠ β$, and $λ_α ≥ 0$",
        "Among «pairs», these products miss 0 (or 1, for $α = β$) by at most «error». The least "
        "$λ$ is «least».",
    ),
    (
        "The first eigenvector is constant",
        "$L𝟏 = 0$ for $𝟏 = (1, …, 1)$, so $γ_1 = λ_1 = 0$",
        "No entry of $L𝟏$ exceeds «residual». Each entry of $u_1$ is «u», and each of $w_1$ "
        "is «w».",
    ),
    (
        "The first $ŵ$ follows the degrees' roots",
        "$L̂ŵ_1 = 0$ for $ŵ_1 ∝ D^{1/2}𝟏$",
        "Scaled to length 1, the roots differ from $ŵ_1$ by at most «apart». No entry of $L̂$ "
        "times them exceeds «residual».",
    ),
    (
        "Each component brings one eigenvalue 0",
        "$L𝟏_c = 0$, where $𝟏_c$ is 1 on component $c$, else 0",
        "«components», and $γ = 0$ for «zeros» of «pairs». No entry of $L𝟏_c$ exceeds "
        "«residual»«indicators»",
    ),
    (
        "Every later $u$ has mean 0",
        "$Σ_i u_{αi} = 0$ for $α > 1$",
        "«later», no sum is further from 0 than «error».",
    ),
    (
        "Every later $w$ has weighted mean 0",
        "$Σ_i D_{ii}w_{αi} = 0$ for $α > 1$",
        "«later», no weighted sum is further from 0 than «error».",
    ),
    (
        "Eigenvectors cost least: their eigenvalue",
        "$u_α^TLu_α = γ_α$ and $w_α^TLw_α = ŵ_α^TL̂ŵ_α = λ_α$",
        "For «pairs», true to «plain» and «weighted».«rivals»",
    ),
)
_REASONS = (
    "$D$ is diagonal, and an edge has the same weight from either end.",
    "This is so for every real symmetric matrix, and by 1 these are two.",
    "The cost adds up squares times weights, and none of those is negative.",
    "An eigenvalue is the cost of its eigenvector, which by 3 is at least 0.",
    "Multiply $Lw = λDw$ by $D^{−1/2}$, and write $D^{−1/2}ŵ$ for $w$.",
    "By 5, $w_α^TDw_β$ is $ŵ_α^Tŵ_β$, which by 2 is 0.",
    "Each row of $L$ sums to 0: where all nodes are equally warm, nothing changes.",
    "It is the constant $w_1$ of 7, turned into $ŵ_1$ by 5.",
    "No edge leaves a component, so 7 holds for each component by itself.",
    "By 2 it is orthogonal to $u_1$, which by 7 is constant.",
    "By 6 it is orthogonal to $w_1$ when weighted by $D$, and by 7 $w_1$ is constant.",
    "Any other unit vector mixes eigenvectors, and its cost is a mean of their eigenvalues.",
)


def cards_for(found: Properties, measuring: bool) -> list[Card]:
    """Each with its reason, or if `measuring` with the numbers that confirm it."""
    nodes, solved = len(found.component), len(found.gammas)
    rows = int(found.findings[0].numbers["rows"])
    pairs = f"{'all' if solved == nodes else 'the first'} {solved} eigenvectors"
    few = {1: "With no later eigenvector", 2: "For eigenvector 2"}
    shared = {
        "entries": "all entries" if rows == nodes else f"the first {rows:,} rows and columns",
        "pairs": pairs if solved > 1 else "the one eigenvector",
        "later": few.get(solved, f"Over eigenvectors 2 to {solved}"),
        "probes": str(PROBES),
        "gammas": _listed(found.gammas),
        "lambdas": _listed(found.lambdas),
        "components": f"*{counted(len(found.component_sizes), 'component')}*",
        "indicators": _indicators(found),
        "rivals": _rivals(found),
    }
    cards = []
    for texts, reason, finding in zip(_TEXTS, _REASONS, found.findings, strict=True):
        title, claim, measured = texts
        own = {name: _bold(value) for name, value in finding.numbers.items()}
        for name, text in (own | shared).items():
            measured = measured.replace(f"«{name}»", text)
        cards.append(Card(title, claim, measured if measuring else reason, finding.holds))
    return cards


def _bold(value: float) -> str:
    # Of an error, only the size matters.
    return f"*{number(value, 1 if abs(value) < 1e-7 else 3)}*"


def _listed(values: Floats) -> str:
    more = ", …" if len(values) > _VALUES_SHOWN else ""
    return f"*{', '.join(number(value) for value in values[:_VALUES_SHOWN].tolist())}{more}*"


def _indicators(found: Properties) -> str:
    sizes, tried = found.component_sizes, int(found.findings[8].numbers["tried"])
    ending = "." if tried == len(sizes) else f" for the largest {tried}."
    if len(sizes) == 1:
        return ending
    vectors = [
        f"$𝟏_{part + 1}$ = ({','.join(str(int(own == part)) for own in found.component)})"
        if len(found.component) <= _MOST_WRITTEN_OUT
        else f"$𝟏_{part + 1}$ marks {counted(int(size), 'node')}"
        for part, size in enumerate(sizes[:_INDICATORS_SHOWN])
    ]
    return f"{ending}\n{', '.join(vectors)}{', …' if len(sizes) > len(vectors) else ''}"


def _rivals(found: Properties) -> str:
    numbers = found.findings[11].numbers
    if "rival_u" not in numbers:
        return ""
    return (
        f" The best of {PROBES} random rivals that meet the constraints costs "
        f"{_bold(numbers['rival_u'])} against $γ_2$ = {number(found.gammas[1])}, and "
        f"{_bold(numbers['rival_w'])} against $λ_2$ = {number(found.lambdas[1])}."
    )

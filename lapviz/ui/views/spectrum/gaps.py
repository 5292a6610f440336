"""Where the plausible counts lie in the spectrum on show, and the words for it."""

from lapviz.analysis.model.outputs import Eigenpairs
from lapviz.analysis.model.symbols import value_name
from lapviz.spectral.counting.count import ClusterCount
from lapviz.ui.plots.eigenvalue_plot import Gap
from lapviz.ui.style.number_format import number

# The count was judged on the generalized spectrum. A smaller step in this one is no gap to show.
_LEAST_STEP = 1.1


def gaps_in(pairs: Eigenpairs, count: ClusterCount | None, folded: int = 0) -> tuple[Gap, ...]:
    """The main gap last, so that it is painted on top. `pairs` lacks `folded` of its zeros."""
    if count is None:
        return ()
    found = []
    for each in reversed(count.plausible):
        main = each == count.best
        after = each + count.outlier_vectors_before(each) - folded
        if (
            0 < after < len(pairs.values)
            and pairs.values[after] > _LEAST_STEP * pairs.values[after - 1]
        ):
            found.append(Gap(after, each, main and count.evidence != "modularity"))
    return tuple(found)


def describe_gap(
    pairs: Eigenpairs, gaps: tuple[Gap, ...], count: ClusterCount | None, folded: int = 0
) -> str:
    """A gap is judged by the ratio of two eigenvalues, which a linear plot doesn't show."""
    gap = next((each for each in gaps if each.main), None)
    if gap is None:
        return "no clear gap" if count and count.evidence in ("", "modularity") else ""
    low, high = (
        value_name(pairs.constraint, index + folded) for index in (gap.after - 1, gap.after)
    )
    below, above = pairs.values[gap.after - 1 : gap.after + 1].tolist()
    if below == 0:
        return f"gap after {low}, the last 0"
    ratio = number(above / below, 2) if above < 1000 * below else "over 1,000"
    return f"gap: {high} is {ratio} × {low}"

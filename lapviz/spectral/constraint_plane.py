"""Both eigenproblems within one plane of node values, taken modulo a constant.

Adding a constant to y leaves yᵀLy as it is. Of all the shifts of y, the constraint with masses M
admits the one with 1ᵀMy = 0, whose squared length is yᵀ(M − M11ᵀM / 1ᵀM1)y. So the objective and
both constraints are quadratic forms on the same plane, and no approximation is made.
"""

from dataclasses import dataclass

import numpy as np

from lapviz.base.arrays import Floats, Sparse
from lapviz.spectral.graph.laplacian import degrees, laplacian, masses

CONSTRAINTS = ("ordinary", "generalized")
# With less than this sine between them, the difference of two eigenvectors is the solver's error.
_PARALLEL = 1e-5
_ROUNDING = 1e-14
_WHOLE_PLANE = np.array([[1, 0, -1], [-1, 2, -1]]).T / np.sqrt([2, 6])


@dataclass(frozen=True, eq=False, kw_only=True)
class Section:
    """The point p stands for the values `basis @ p`, shifted by any constant."""

    basis: Floats  # (n, 2) orthonormal, each column summing to 0
    second_axis: str  # "" for the whole plane of three nodes; else "w₂" or "u₃", beside u₂
    objective: Floats  # (2, 2): pᵀ objective p = yᵀLy
    # By constraint:
    forms: dict[str, Floats]  # (2, 2): the constraint is pᵀ form p = 1
    means: dict[str, Floats]  # (2,) the weighted mean of each column of the basis
    optima: dict[str, Floats]  # (2,) the second eigenvector
    mean_degree: float  # geometric: det(D) to the power 1/n

    def values(self, point: Floats, constraint: str) -> Floats:
        """(n,) with the zero mean that `constraint` asks for."""
        return self.basis @ point - float(self.means[constraint] @ point)

    def cost(self, point: Floats) -> float:
        """yᵀLy, or 0 where it is only rounding error."""
        cost = float(point @ self.objective @ point)
        return cost if cost > _ROUNDING * float(point @ self.forms["generalized"] @ point) else 0.0

    @property
    def is_flat(self) -> bool:
        """Whether the objective is 0 all over the plane."""
        return not any(self.cost(axis) for axis in np.eye(2))


def section_through(weights: Sparse, u2: Floats, u3: Floats, w2: Floats) -> Section:
    """For a graph of at least three nodes."""
    basis, second_axis = (_WHOLE_PLANE, "") if len(u2) == 3 else _spanned(u2, u3, w2)
    degree = degrees(weights)
    forms, means = {}, {}
    for constraint in CONSTRAINTS:
        mass = masses(degree, constraint)
        means[constraint] = (mass / mass.sum()) @ basis
        shifted = basis - means[constraint]
        forms[constraint] = shifted.T @ (mass[:, None] * shifted)
    objective = basis.T @ (laplacian(weights) @ basis)
    return Section(
        basis=basis,
        second_axis=second_axis,
        objective=(objective + objective.T) / 2,
        forms=forms,
        means=means,
        optima={"ordinary": u2 @ basis, "generalized": w2 @ basis},
        mean_degree=float(np.exp(np.log(masses(degree, "generalized")).mean())),
    )


def _spanned(u2: Floats, u3: Floats, w2: Floats) -> tuple[Floats, str]:
    first = _direction(u2)
    second, name = _direction(w2), "w₂"
    if np.linalg.norm(second - (second @ first) * first) < _PARALLEL:
        second, name = _direction(u3), "u₃"
    return np.column_stack([first, _direction(second - (second @ first) * first)]), name


def _direction(values: Floats) -> Floats:
    values = values / np.abs(values).max()
    centred: Floats = values - values.mean()
    return centred / float(np.linalg.norm(centred))


def level_curve(form: Floats, level: float, reach: float = np.inf) -> Floats:
    """(2, m, 2): the two halves of pᵀ form p = level, cut off at `reach` along their length.

    That is an ellipse, or two parallel lines where the form is 0 in one direction.
    """
    (gentle, steep), axes = np.linalg.eigh(form)
    gentle = max(gentle, 1e-15 * steep)
    along = min(np.sqrt(level / gentle), reach) * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 121))
    across = np.sqrt(np.maximum(level - gentle * along**2, 0) / steep)
    half = np.column_stack([along, across]) @ axes.T
    return np.stack([half, -half])

"""The Laplacian eigenmap: coordinates that keep strongly joined nodes close together.

1. From the weights W, form the degrees D and the Laplacian L = D − W.
2. Solve Lw = λDw (or Lu = γu, under the ordinary constraint) for the lowest M + 1 eigenvalues.
3. Discard the first eigenvector, which is constant. Node i's M coordinates are its entries in
   the others.

Each coordinate w minimises

    wᵀLw = ½ Σᵢⱼ Wᵢⱼ (wᵢ − wⱼ)²    subject to wᵀDw = 1,

and to being uncorrelated with those before it. A path of three nodes is laid out in order. With
weights 0.2 and 0.8 the degrees are (0.2, 1, 0.8), so w = (2, 0, −0.5) has wᵀDw = 0.8 + 0.2 = 1:

>>> from scipy.sparse import csr_array
>>> path = csr_array([[0, 0.2, 0], [0.2, 0, 0.8], [0, 0.8, 0]])
>>> print(laplacian_eigenmap(path, dimensions=1)[:, 0].round(6) + 0)
[ 2.   0.  -0.5]
"""

from lapviz.base.arrays import Floats, Sparse
from lapviz.spectral.eigenpairs import solve_spectrum


def laplacian_eigenmap(
    weights: Sparse,
    dimensions: int,
    constraint: str = "generalized",
    eigenvectors: Floats | None = None,
) -> Floats:
    """(n, dimensions), or (n, n − 1) if that is fewer. Pass the `eigenvectors` if known."""
    if eigenvectors is None:
        count = min(dimensions + 1, weights.shape[0])
        eigenvectors = solve_spectrum(weights, count, constraint).vectors
    return eigenvectors[:, 1 : dimensions + 1]

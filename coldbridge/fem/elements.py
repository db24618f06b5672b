"""scikit-fem's continuous elements, and the cubic tetrahedron that it lacks."""

from typing import Any, ClassVar

import numpy as np
import skfem
from skfem.refdom import RefTet

from coldbridge._base.arrays import Floats
from coldbridge.fem.polynomials import corners, monomials

_CORNERS = corners(3)
_NODES = np.vstack(
    [
        _CORNERS,
        *(np.array([[2, 1], [1, 2]]) @ _CORNERS[sorted(edge)] / 3 for edge in RefTet.edges),
        *(_CORNERS[face].mean(axis=0) for face in RefTet.facets),
    ]
)
_COEFFICIENTS = np.linalg.inv(monomials(_NODES, 3))


class ElementTetP3(skfem.ElementH1):  # type: ignore[misc]
    """The cubic Lagrange tetrahedron. As for ``ElementTriP3``, each cell must list its vertices in rising order."""

    nodal_dofs, edge_dofs, facet_dofs, maxdeg = 1, 2, 1, 3
    dofnames: ClassVar[list[str]] = ["u"] * 4
    doflocs = _NODES
    refdom = RefTet

    def lbasis(self, points: Floats, index: int) -> tuple[Floats, Floats]:
        """A shape function and its gradient at points (3, ...)."""
        value, *slopes = (
            monomials(np.moveaxis(points, 0, -1), 3, along) @ _COEFFICIENTS[:, index] for along in (None, 0, 1, 2)
        )
        return value, np.array(slopes)


ELEMENTS: dict[int, tuple[Any, ...]] = {
    2: (skfem.ElementTriP1, skfem.ElementTriP2, skfem.ElementTriP3),
    3: (skfem.ElementTetP1, skfem.ElementTetP2, ElementTetP3),
}

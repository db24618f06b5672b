"""A solved detail handed over to scikit-fem, for physics of the user's own."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import skfem

from coldbridge._base.arrays import Floats, Ints
from coldbridge.fem import Field, forms
from coldbridge.fem.stated import Stated


class SkfemProblem:
    """The last mesh of a result, with all that its forms need. Coordinates count from the result's ``origin``.

    Attributes:
        mesh: Its ``subdomains`` are named after the materials, and its ``boundaries`` after the environments.
        forms: Has ``conduction``, ``surface`` and ``air``.
        conductivity: (cells, 1) for ``conduction`` on ``basis``.
        resistance: (facets, 1) for ``surface`` and ``air`` on ``surface_basis``.
        temperature: (facets, 1) of the air, for ``air``.
        fixed: The degrees of freedom on surfaces without a resistance.
        values: The result's temperature at each degree of freedom, and so the air's at the ``fixed`` ones.
    """

    forms = forms

    def __init__(self, field: Field, materials: Sequence[str], environments: Sequence[str], air: Floats) -> None:
        problem = field.problem
        self._stated, self._air = Stated(problem, field.space.degree), air
        material = np.array(materials)[field.mesh.region]
        self.mesh: Any = self._stated.mesh.with_subdomains(
            {name: np.flatnonzero(material == name) for name in dict.fromkeys(materials)}
        ).with_boundaries({name: self._stated.facets[problem.side == side] for side, name in enumerate(environments)})
        self.conductivity: Floats = problem.conductivity[:, None].copy()
        self.resistance: Floats = problem.resistance[problem.films, None]
        self.temperature: Floats = air[problem.side[problem.films], None]
        self.fixed: Ints = np.flatnonzero(self._stated.fixed(problem)[1])
        self.values: Floats = field.values @ air

    @cached_property
    def basis(self) -> Any:
        """Of all cells. ``basis.with_elements(name)`` is that of a material, ``basis.boundary(name)`` of an air."""
        return skfem.CellBasis(self.mesh, self._stated.element)

    @cached_property
    def surface_basis(self) -> Any:
        """Of the facets with a surface resistance, or None if there are none."""
        facets = self._stated.facets[self._stated.problem.films]
        return skfem.FacetBasis(self.mesh, self._stated.element, facets=facets) if len(facets) else None

    def assemble(self) -> tuple[Any, Floats]:
        """The matrix and the loads of the detail as it was solved, before the ``fixed`` temperatures are applied."""
        films, loads = self._stated.surfaces(self._stated.problem)
        return sum(films, self._stated.conduction()), loads @ self._air

"""The problem, stated once as scikit-fem forms. Start here.

The temperature u takes the air's value θₐ on surfaces without a resistance, and for every v that vanishes there

    ∫ λ ∇u·∇v  +  ∮ u v / R  =  ∮ θₐ v / R
    conduction      surface        air

Surfaces that face no air add nothing: they are adiabatic. `stated.py` assembles these forms with scikit-fem, and
`space.py` and `temperature.py` are a quicker way to the same matrices.
"""

from typing import Any

from skfem import BilinearForm, LinearForm
from skfem.helpers import dot, grad


@BilinearForm  # type: ignore[untyped-decorator]
def conduction(u: Any, v: Any, w: Any) -> Any:
    """In the cells, with the ``conductivity`` λ."""
    return w.conductivity * dot(grad(u), grad(v))


@BilinearForm  # type: ignore[untyped-decorator]
def surface(u: Any, v: Any, w: Any) -> Any:
    """What a surface loses through its ``resistance`` R."""
    return u * v / w.resistance


@LinearForm  # type: ignore[untyped-decorator]
def air(v: Any, w: Any) -> Any:
    """What it gains through that ``resistance`` from air at the ``temperature`` θₐ."""
    return w.temperature * v / w.resistance

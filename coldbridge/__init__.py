"""Thermal bridges to ISO 10211, in 2D and 3D, with guaranteed bounds on L, ψ and χ.

The public interface is the names below and what docs/python.md lists under them. Each loads on first use.
"""

import importlib
from typing import TYPE_CHECKING, Any

from coldbridge._base.errors import ColdbridgeError, InputError

if TYPE_CHECKING:
    from coldbridge import catalog, elements, standards
    from coldbridge.analysis.bounded import Bounded
    from coldbridge.analysis.result import Result
    from coldbridge.analysis.solve import solve
    from coldbridge.catalog.materials import material
    from coldbridge.formats import cad
    from coldbridge.formats.detail_file import read
    from coldbridge.geometry.construction import Construction
    from coldbridge.geometry.detail import Detail, Region, Surface
    from coldbridge.geometry.fills import Cavity, Environment, Material
    from coldbridge.geometry.options import Flank, Ground, Simplification
    from coldbridge.geometry.shapes import Box, Cylinder, Prism
    from coldbridge.plugin import gmsh
    from coldbridge.plugin.plot import plot
    from coldbridge.plugin.report import report
    from coldbridge.plugin.sweep import find, sweep

    __version__: str

__all__ = [
    "Bounded", "Box", "Cavity", "ColdbridgeError", "Construction", "Cylinder", "Detail", "Environment", "Flank",
    "Ground", "InputError", "Material", "Prism", "Region", "Result", "Simplification", "Surface", "cad", "catalog",
    "elements", "find", "gmsh", "material", "plot", "read", "report", "solve", "standards", "sweep",
]  # fmt: skip

_HOMES = {
    "analysis.bounded": ("Bounded",),
    "analysis.result": ("Result",),
    "analysis.solve": ("solve",),
    "catalog.materials": ("material",),
    "formats.detail_file": ("read",),
    "geometry.construction": ("Construction",),
    "geometry.detail": ("Detail", "Region", "Surface"),
    "geometry.fills": ("Cavity", "Environment", "Material"),
    "geometry.options": ("Flank", "Ground", "Simplification"),
    "geometry.shapes": ("Box", "Cylinder", "Prism"),
    "plugin.plot": ("plot",),
    "plugin.report": ("report",),
    "plugin.sweep": ("find", "sweep"),
}
_MODULES = {"cad": "formats.cad", "gmsh": "plugin.gmsh"}


def _load(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("coldbridge._base.version").version()
    if name not in __all__:
        raise AttributeError(f"module 'coldbridge' has no attribute {name!r}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"coldbridge.{home}"), name)
    return importlib.import_module(f"coldbridge.{_MODULES.get(name, name)}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


# Hidden from type checkers, so that they report a misspelt name.
if not TYPE_CHECKING:
    __getattr__ = _load

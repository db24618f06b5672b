"""Thermal bridges to ISO 10211, in 2D and 3D, with guaranteed bounds on L, ψ and χ.

The public interface is the names below and what docs/python.md lists under them. Each loads on first use.
"""

import importlib
from typing import TYPE_CHECKING, Any

from coldbridge._base import display as _display
from coldbridge._base.errors import ColdbridgeError, InputError

if TYPE_CHECKING:
    from coldbridge import catalog, elements, standards, windows
    from coldbridge.analysis.bounded import Bounded
    from coldbridge.analysis.result import Result
    from coldbridge.analysis.solve import solve
    from coldbridge.catalog.materials import material
    from coldbridge.constructions.construction import Construction
    from coldbridge.constructions.materials import Cavity, Material
    from coldbridge.formats import cad
    from coldbridge.formats.detail.reader import read
    from coldbridge.geometry.detail.detail import Detail, Region, Surface
    from coldbridge.geometry.detail.fills import Environment
    from coldbridge.geometry.detail.options import Flank, Ground, Opening, Simplification
    from coldbridge.geometry.detail.shapes import Box, Cylinder, Prism
    from coldbridge.plugin import gmsh
    from coldbridge.plugin.pyvista.plot import plot
    from coldbridge.reporting.report import report
    from coldbridge.sweeps import find, sweep

    __version__: str

__all__ = [
    "Bounded", "Box", "Cavity", "ColdbridgeError", "Construction", "Cylinder", "Detail", "Environment", "Flank",
    "Ground", "InputError", "Material", "Opening", "Prism", "Region", "Result", "Simplification", "Surface", "cad",
    "catalog", "elements", "find", "gmsh", "material", "plot", "read", "report", "solve", "standards", "sweep",
    "windows",
]  # fmt: skip

_HOMES = {
    "analysis.bounded": ("Bounded",),
    "analysis.result": ("Result",),
    "analysis.solve": ("solve",),
    "catalog.materials": ("material",),
    "constructions.construction": ("Construction",),
    "constructions.materials": ("Cavity", "Material"),
    "formats.detail.reader": ("read",),
    "geometry.detail.detail": ("Detail", "Region", "Surface"),
    "geometry.detail.fills": ("Environment",),
    "geometry.detail.options": ("Flank", "Ground", "Opening", "Simplification"),
    "geometry.detail.shapes": ("Box", "Cylinder", "Prism"),
    "plugin.pyvista.plot": ("plot",),
    "reporting.report": ("report",),
    "sweeps": ("find", "sweep"),
}
_MODULES = {"cad": "formats.cad", "gmsh": "plugin.gmsh"}


def _load(name: str) -> Any:
    if name == "__version__":
        from coldbridge._base import version

        return version.version()
    if name not in __all__:
        raise AttributeError(f"module 'coldbridge' has no attribute {name!r}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"coldbridge.{home}"), name)
    return importlib.import_module(f"coldbridge.{_MODULES.get(name, name)}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _as_html(subject: Any) -> str:
    from coldbridge.plugin.notebook import as_html

    return as_html(subject)


_display.as_html = _as_html

# Hidden from type checkers, so that they report a misspelt name.
if not TYPE_CHECKING:
    __getattr__ = _load

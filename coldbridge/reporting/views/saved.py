"""A result as its export holds it, whether that is fresh or was read from a file."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import did_you_mean
from coldbridge.analysis.export import CELL_TYPES, FORMAT, HEADER, Export, in_space
from coldbridge.reporting.views.body import Body, Pieces

FIELDS = ("temperature", "condensation_temperature", "f_rsi")
_BY_CELL = ("material", "conductivity", "faces")


@dataclass(frozen=True, eq=False)
class SavedResult:
    """The fields, each cell's λ, the names that the body's numbers stand for, and ``Result.to_dict()``."""

    body: Body
    conductivity: Floats
    materials: list[str]
    environments: list[str]
    result: dict[str, Any]

    def room(self, name: str) -> dict[str, Any]:
        """What the result says of an environment."""
        if name not in self.environments:
            raise InputError(
                Message("view.unknown_environment", name=name, hint=did_you_mean(str(name), self.environments))
            )
        return dict(self.result["environments"][name])

    @property
    def heated(self) -> list[str]:
        """The heated rooms."""
        return [name for name in self.environments if self.room(name)["kind"] == "internal"]

    def within_air(self, temperatures: Floats) -> Floats:
        """Temperatures less what overshoots the air's, as a field does where two fixed temperatures meet."""
        airs = [self.room(name)["temperature"] for name in self.environments]
        return np.asarray(np.clip(temperatures, min(airs), max(airs)))

    def surface(self, *names: str) -> Pieces:
        """The faces that see some environments."""
        for name in names:
            self.room(name)
        return self.body.facets(np.isin(self.body.faces, [self.environments.index(name) for name in names]))

    def coldest(self) -> list[tuple[str, Floats]]:
        """Each heated room with its coldest point, the coldest first. Without any, the warmest environment."""
        names = self.heated or [max(self.environments, key=lambda name: self.room(name)["temperature"])]
        names.sort(key=lambda name: self.room(name)["min_temperature"])
        return [(name, in_space(np.array(self.room(name)["coldest_point"], dtype=float))) for name in names]


def from_export(export: Export) -> SavedResult:
    """A fresh result."""
    cells, header = export.cell_data, export.header
    body = Body(export.points, export.cells, cells["material"], cells["faces"], export.point_data)
    return SavedResult(body, cells["conductivity"], header["materials"], header["environments"], header["result"])


def header_of(grid: Any) -> dict[str, Any]:
    """The header of a PyVista dataset."""
    if HEADER not in grid.field_data:
        raise InputError(Message("view.not_a_result"))
    try:
        header = dict(json.loads(np.asarray(grid.field_data[HEADER], dtype=np.uint8).tobytes()))
        newer = header["format"] > FORMAT
        whole = newer or {"cells", "bounds", "materials", "environments", "result"} <= header.keys()
    except (ValueError, TypeError, KeyError, RecursionError):
        whole = False
    if not whole:
        raise InputError(Message("view.damaged", array=HEADER))
    if newer:
        raise InputError(Message("view.newer_format", format=header["format"], newest=FORMAT))
    return header


def from_grid(grid: Any) -> SavedResult:
    """The result in a PyVista grid, which must still have its own cells, place and arrays."""
    header = header_of(grid)
    types = set(np.unique(getattr(grid, "celltypes", [])).tolist())
    arrays = {*FIELDS[:2]} <= {*grid.point_data} and {*_BY_CELL} <= {*grid.cell_data}
    bounds = np.reshape(grid.bounds, (3, 2)).T
    unmoved = grid.n_cells == header["cells"] and np.allclose(bounds, header["bounds"], rtol=1e-12, atol=1e-6)
    if not unmoved or types != {CELL_TYPES[header["result"]["dimension"]]} or not arrays:
        raise InputError(Message("view.filtered"))
    return from_export(
        Export(
            np.asarray(grid.points, dtype=float),
            np.asarray(grid.cell_connectivity, dtype=np.int64).reshape(grid.n_cells, -1),
            {name: np.asarray(grid.point_data[name]) for name in FIELDS if name in grid.point_data},
            {name: np.asarray(grid.cell_data[name]) for name in _BY_CELL},
            header,
        )
    )

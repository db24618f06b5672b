"""PyVista datasets from a body: its pieces, and lines on and through it."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvista

from coldbridge._base.arrays import Floats
from coldbridge.reporting.views.body import Body, Linear, Pieces


def dataset(body: Body, linear: Linear) -> Any:
    """Lines or triangles as ``PolyData``, tetrahedra as a grid, with the fields and the material."""
    count, corners = linear.cells.shape
    if not count:
        return pyvista.PolyData()
    if corners == 4:
        made = pyvista.UnstructuredGrid({pyvista.CellType.TETRA: linear.cells}, linear.points)
    else:
        cells = np.c_[np.full(count, corners), linear.cells].ravel()
        made = pyvista.PolyData(linear.points, **{"lines" if corners == 2 else "faces": cells})
    made.point_data.update(linear.values)
    made.cell_data["material"] = body.material[linear.parent]
    made.set_active_scalars("temperature" if linear.values else "material")
    return made


def smooth(pieces: Pieces) -> Any:
    """Pieces, subdivided."""
    return dataset(pieces.body, pieces.smooth())


def segments(ends: Floats) -> Any:
    """Lines from their ends (lines, 2, 3)."""
    return pyvista.line_segments_from_points(ends.reshape(-1, 3)) if len(ends) else pyvista.PolyData()


def contours(mesh: Any, name: str, levels: Sequence[float] | Floats) -> Any:
    """Where a field has these values."""
    return mesh.contour(list(levels), scalars=name) if mesh.n_cells and len(levels) else pyvista.PolyData()


def paths(lines: Sequence[Linear]) -> Any:
    """Lines through their points in turn, with the temperature along them."""
    if not lines:
        return pyvista.PolyData()
    starts = np.cumsum([0, *(len(line.points) for line in lines)])
    cells = np.concatenate([[end - start, *range(start, end)] for start, end in itertools.pairwise(starts)])
    made = pyvista.PolyData(np.concatenate([line.points for line in lines]), lines=cells)
    made["temperature"] = np.concatenate([line.values["temperature"] for line in lines])
    return made

"""PyVista datasets from a body: its pieces, isotherms and heat-flow lines."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvista

from coldbridge._base.arrays import Floats
from coldbridge.analysis.export import ADIABATIC
from coldbridge.analysis.lattice import shared, subdivision
from coldbridge.plugin.views.body import Body, Linear, Pieces
from coldbridge.plugin.views.solved import Solved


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


def heat_flow_lines(solved: Solved, count: int) -> Any:
    """Lines along the flow, each from the middle of an equal share of the heat that enters the solid."""
    body = solved.body
    downhill = -body.gradients("temperature")
    seeds = _seeds(body, downhill * solved.conductivity[:, None, None], count)
    if not len(seeds):
        return pyvista.PolyData()
    # Each cell gets its own points, so that the lines bend sharply where the material changes.
    corners, origin = body.dimension + 1, body.bounds[0]
    kind = pyvista.CellType.TRIANGLE if corners == 3 else pyvista.CellType.TETRA
    points = body.points[body.vertices].reshape(-1, 3) - origin
    grid = pyvista.UnstructuredGrid({kind: np.arange(len(points)).reshape(-1, corners)}, points)
    grid.point_data["downhill"] = downhill.reshape(-1, 3)
    lines = grid.streamlines_from_source(
        pyvista.PolyData(seeds - origin),
        vectors="downhill",
        integration_direction="forward",
        interpolator_type="cell",
        initial_step_length=1e-3,
        min_step_length=1e-4,
        max_step_length=0.1,
        max_error=1e-6,
        max_steps=20_000,
        max_length=float(4 * np.ptp(body.bounds, axis=0).sum()),
        terminal_speed=1e-12,
        compute_vorticity=False,
    )
    if not lines.n_cells:
        return pyvista.PolyData()
    return pyvista.PolyData(np.asarray(lines.points, dtype=float) + origin, lines=lines.lines)


def _seeds(body: Body, flux: Floats, count: int) -> Floats:
    """Points just inside the surfaces, spread as the heat that enters is."""
    surface = body.facets(body.faces > ADIABATIC)
    corners = surface.shares.shape[1]
    parts = 16 if corners == 2 else 4
    nodes, local = shared(subdivision(corners, parts))
    shares = nodes[local].mean(axis=1) / parts @ surface.shares
    entering = -np.einsum("fpx,fx->fp", shares @ flux[surface.cell], surface.normals).ravel()
    temperatures = body.values["temperature"]
    if np.ptp(temperatures) < 1e-9 or not (entering > 0).any():
        return np.empty((0, 3))
    places = ((shares * (1 - 1e-3) + 1e-3 / (corners + 1)) @ body.points[body.vertices[surface.cell]]).reshape(-1, 3)
    places, entering = places[entering > 0], entering[entering > 0]
    return np.array(_spread(places, entering, count))


def _spread(places: Floats, weights: Floats, count: int) -> list[Floats]:
    """The middles of ``count`` compact groups of equal weight, found by halving along the widest axis."""
    order = np.argsort(places[:, np.ptp(places, axis=0).argmax()], kind="stable")
    places, weights = places[order], weights[order]
    if count == 1 or len(places) == 1:
        return [places[np.linalg.norm(places - np.average(places, axis=0, weights=weights), axis=1).argmin()]]
    half, total = count // 2, np.cumsum(weights)
    split = int(np.clip(np.searchsorted(total, total[-1] * half / count), 1, len(places) - 1))
    return _spread(places[:split], weights[:split], half) + _spread(places[split:], weights[split:], count - half)

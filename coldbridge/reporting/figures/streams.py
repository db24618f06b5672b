"""Which way the heat flows: lines that enclose equal flows in 2D, and arrows elsewhere."""

from collections.abc import Callable

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.linalg import spsolve

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import components, signed_volumes
from coldbridge.reporting.figures.panel import Panel
from coldbridge.reporting.figures.slices import Slice
from coldbridge.reporting.figures.style import INK

_SPACING = 11.0


def has_stream_function(shown: Slice) -> bool:
    """Whether the flow stays in the plane, and none of it starts or ends in a hole."""
    holes = [ring for part in shapely.get_parts(shown.solid) for ring in part.interiors]
    airy = [line for index, line in shown.lines.items() if index]
    return shown.plane is None and not any(shapely.dwithin(hole, airy, 1e-6).any() for hole in holes)


def stream_function(points: Floats, triangles: Ints, flux: Floats, conductivity: Floats) -> Floats:
    """The s at each point whose curl is nearest, in energy, to the flux of each triangle.

    The flow between two points is the difference of their s.
    """
    corners, areas = points[triangles], signed_volumes(points, triangles)
    areas = np.copysign(np.maximum(np.abs(areas), 1e-20), areas)
    # The curl (∂/∂y, −∂/∂x) of a corner's hat function runs along the opposite side.
    curls = (corners[:, [2, 0, 1]] - corners[:, [1, 2, 0]]) / (2 * areas[:, None, None])
    weighted = curls * (np.abs(areas) / conductivity)[:, None, None]
    rows, columns = np.repeat(triangles, 3, axis=1).ravel(), np.tile(triangles, 3).ravel()
    matrix = sparse.csr_array(((weighted @ curls.transpose(0, 2, 1)).ravel(), (rows, columns)))
    load = np.bincount(triangles.ravel(), (weighted @ flux[:, :, None]).ravel())
    free = np.ones(len(points), dtype=bool)
    free[np.unique(components(len(points), rows, columns), return_index=True)[1]] = False
    stream = np.zeros(len(points))
    stream[free] = spsolve(matrix[free][:, free].tocsc(), load[free], permc_spec="MMD_AT_PLUS_A")
    return stream


def arrows(panel: Panel, flux_at: Callable[[Floats], Floats], axes: list[int], least: float) -> None:
    """Arrows on a grid where the flux is at least ``least``. They shorten as it turns out of the plane."""
    step = _SPACING * panel.point
    grid = np.meshgrid(*(np.arange(low + step / 2, high, step) for low, high in panel.window.T))
    points = np.stack(grid, axis=-1).reshape(-1, 2)
    points = points[shapely.contains_xy(panel.solid.buffer(-panel.point), *points.T)]
    flux = np.nan_to_num(flux_at(points)) if len(points) else np.empty((0, max(axes) + 1))
    sizes = np.linalg.norm(flux, axis=1)
    shown = (sizes > least) & (np.linalg.norm(flux[:, axes], axis=1) > 0.3 * sizes)
    if shown.any():
        ways = 0.7 * step * flux[shown][:, axes] / sizes[shown, None]
        shape = {"units": "xy", "width": 0.45 * panel.point, "headwidth": 5, "headlength": 6, "headaxislength": 5.5}
        panel.axes.quiver(*points[shown].T, *ways.T, pivot="middle", scale=1, color=INK, zorder=2.5, **shape)

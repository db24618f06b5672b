"""The solved model in the plane: its parts, its boundary, its isotherms and its lines of heat flow."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from coldbridge.analysis.result import Result, air_of, analysis_of
from coldbridge.plugin.editor.worker.scene import colour_of
from coldbridge.plugin.editor.worker.shapes import areas_of, paths_of, placed
from coldbridge.reporting.figures import scale as scales
from coldbridge.reporting.figures.slices import slice_of, subdivided
from coldbridge.reporting.figures.streams import has_stream_function, stream_function

_TRIANGLES, _FLOW_LINES, _ARROWS = 8000, 30, 1500


def field_of(result: Result, scale: float) -> dict[str, Any]:
    """All that the page draws of a solution, with the soil and the extensions that the solve added."""
    analysis = analysis_of(result)
    model, heat = analysis.geometry.model, analysis.steady.converged.heat
    shown, origin = slice_of(model), model.origin
    points, triangles, source = subdivided(heat.mesh.points, heat.mesh.cells, about=_TRIANGLES)
    values = heat.at(points) @ air_of(result)
    known = np.isfinite(values)
    mesh = Triangulation(points[:, 0], points[:, 1], triangles, mask=~known[triangles].all(axis=1))
    levels, axes = scales.bands(values[known]), Figure().add_subplot()
    values = np.clip(np.nan_to_num(values), levels[0] + 1e-9, levels[-1] - 1e-9)

    def traced(contours: Any) -> list[Any]:
        paths = contours.get_paths()
        for path in paths:
            path.should_simplify = False  # It would take a metre for a pixel.
        return [[placed(part + origin, scale) for part in path.to_polygons(closed_only=False)] for path in paths]

    conductivity = model.conductivities[heat.mesh.region[source]]
    centres = points[triangles].mean(axis=1)
    flux = np.nan_to_num(-conductivity[:, None] * (heat.gradient(centres) @ air_of(result)))
    step, flow = None, []
    if has_stream_function(shown):
        stream = stream_function(points, triangles, flux, conductivity)
        if np.ptp(stream) > 1e-9:
            step = scales.round_step(float(np.ptp(stream)) / _FLOW_LINES)
            between = np.arange(stream.min() + step / 2, stream.max(), step)
            flow = [line for level in traced(axes.tricontour(mesh, stream, between)) for line in level]
    else:
        flow = _arrows(centres + origin, flux, shown.solid.area, scale)
    return {
        "parts": [
            {"fill": model.materials[index].name, "colour": colour_of(model.materials[index]), "rings": rings}
            for index, part in shown.parts.items()
            for rings in areas_of(part, scale, origin)
        ],
        "edges": [
            {
                "kind": boundary.environment.kind if (boundary := model.boundaries[index]) else "cut",
                "paths": paths_of(lines, scale, origin),
            }
            for index, lines in shown.lines.items()
        ],
        "levels": levels.tolist(),
        "colours": ["#{:02x}{:02x}{:02x}".format(*colour[:3]) for colour in scales.colours(len(levels) - 1)],
        "bands": traced(axes.tricontourf(mesh, values, levels)),
        "isotherms": traced(axes.tricontour(mesh, values, levels)),
        "flow": flow,
        "step": step,
    }


def _arrows(centres: Any, flux: Any, area: float, scale: float) -> list[Any]:
    """The direction of the flow in each cell of a grid, where no lines of equal flow exist."""
    size = (area / _ARROWS) ** 0.5
    chosen = np.unique(np.floor(centres / size), axis=0, return_index=True)[1]
    chosen = chosen[np.linalg.norm(flux[chosen], axis=1) > 1e-9]
    along = 0.4 * size * flux[chosen] / np.linalg.norm(flux[chosen], axis=1, keepdims=True)
    across, tips = along[:, ::-1] * [0.3, -0.3], centres[chosen] + along
    strokes = [tips - 2 * along, tips, tips - 0.7 * along + across, tips, tips - 0.7 * along - across]
    return list(placed(np.stack(strokes, axis=1), scale))

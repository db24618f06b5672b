"""The fields of a result for other programs: PyVista, meshio and the ``.vtu`` file. docs/pyvista.md has the format."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike, written_whole
from coldbridge._base.messages import Message
from coldbridge._base.simplices import face_corners, number_rows, signed_volumes
from coldbridge.analysis.analysis import Analysis
from coldbridge.analysis.records import Room
from coldbridge.analysis.rooms import unit_temperatures
from coldbridge.fem import Field
from coldbridge.fem.lattice import edges_of, parts_for, shared, subdivision
from coldbridge.fem.reference import modes

FORMAT = 1
"""Of the arrays and the header. It rises only when an older release would misread them; all stay readable."""
HEADER = "coldbridge"
"""The field array that holds the header: JSON as bytes, since not every reader of VTU takes text."""
CELL_TYPES = {2: 22, 3: 24}
"""VTK's quadratic triangle and tetrahedron."""
ADIABATIC, INTERIOR = -1, -2
"""What the cell array ``faces`` holds where a face sees no environment."""
_FINENESS = ((2, 200_000), (6, 10_000))
"""Each edge is cut into up to so many parts, while that makes at most so many cells."""


@dataclass(frozen=True, eq=False)
class Export:
    """Quadratic cells in the detail's own coordinates, always three of them, with their arrays and the header."""

    points: Floats
    cells: Ints
    point_data: dict[str, Floats]
    cell_data: dict[str, np.ndarray]
    header: dict[str, Any]

    @property
    def dimension(self) -> int:
        """Of the model."""
        return int(self.header["result"]["dimension"])


def in_space(vectors: Floats) -> Floats:
    """Points or vectors with three coordinates."""
    return np.concatenate([vectors, np.zeros((*vectors.shape[:-1], 3 - vectors.shape[-1]))], axis=-1)


def on_quadratic_cells(analysis: Analysis, rooms: Mapping[str, Room], numbers_of_result: dict[str, Any]) -> Export:
    """The fields on quadratic cells. For a cubic field the cells are subdivided, unless they are many."""
    air, dimension = np.array([room.temperature for room in rooms.values()]), analysis.geometry.model.detail.dimension
    model, heat, surface = analysis.geometry.model, analysis.steady.converged.heat, analysis.steady.converged.surface
    mesh, corners = heat.mesh, dimension + 1
    finest = (parts_for(len(mesh.cells), dimension, pieces=cells, most=most) for most, cells in _FINENESS)
    parts = max(finest) if heat.space.degree > 2 else 1
    pieces = subdivision(corners, parts)
    nodes, local = shared(np.hstack([2 * pieces, pieces[:, edges_of(corners)].sum(axis=2)]))
    # A node is known by the vertices that it lies between, and by its share of each.
    numbers, count = number_rows(np.sort((mesh.ordered[:, None] * (2 * parts + 1) + nodes) * (nodes > 0), axis=2))
    shares = nodes / (2 * parts)

    def sampled(field: Field, weights: Floats) -> Floats:
        values = np.empty(count)
        values[numbers] = (field.values @ weights)[field.space.dofs] @ field.space.shape.at(shares).T
        return values

    points = np.empty((count, dimension))
    points[numbers] = shares @ mesh.points[mesh.ordered]
    point_data = {"temperature": sampled(heat, air), "condensation_temperature": sampled(surface, air)}
    given = [None if room.from_balance else room.temperature for room in rooms.values()]
    if (scaled := unit_temperatures(analysis.steady, analysis.kind.ventilation, given)) is not None:
        point_data["f_rsi"] = sampled(surface, scaled)

    beyond = np.full(mesh.ordered.shape, INTERIOR, dtype=np.int16)
    beyond[mesh.behind] = model.sides[mesh.patch]
    lies_on = (pieces[:, face_corners(corners)] == 0).all(axis=2)
    faces = np.where(lies_on.any(axis=2), beyond[:, lies_on.argmax(axis=2)], INTERIOR).reshape(-1, corners)
    cells = numbers[:, local].reshape(len(faces), -1)
    left_handed = np.repeat(signed_volumes(mesh.points, mesh.ordered) < 0, len(pieces))
    mirror = [1, 0, 2, 3, 5, 4] if corners == 3 else [1, 0, 2, 3, 4, 6, 5, 8, 7, 9]
    cells[left_handed], faces[left_handed] = cells[left_handed][:, mirror], faces[left_handed][:, mirror[:corners]]

    material = np.repeat(mesh.region, len(pieces)).astype(np.int32)
    conductivity = np.array([each.conductivity for each in model.materials])[material]
    at_centres = modes(pieces.mean(axis=1)[:, 1:] / parts, heat.space.degree - 1)
    gradients = at_centres @ heat.space.gradients((heat.values @ air)[:, None])[0].transpose(0, 2, 1)
    cell_data: dict[str, np.ndarray] = {
        "heat_flux": in_space(-conductivity[:, None] * gradients.reshape(len(cells), -1)),
        "material": material,
        "conductivity": conductivity,
        "faces": faces,
    }
    placed = in_space(points + model.origin)
    header = {
        "format": FORMAT,
        "cells": len(cells),
        "bounds": [placed.min(axis=0).tolist(), placed.max(axis=0).tolist()],
        "materials": [each.name for each in model.materials],
        "environments": list(rooms),
        "result": numbers_of_result,
    }
    return Export(placed, cells, point_data, cell_data, header)


def _encoded(header: dict[str, Any]) -> np.ndarray:
    return np.frombuffer(json.dumps(header, separators=(",", ":")).encode("ascii"), dtype=np.uint8).copy()


def to_pyvista(export: Export) -> Any:
    """An ``UnstructuredGrid`` whose active scalars are the temperature."""
    import pyvista

    grid = pyvista.UnstructuredGrid({CELL_TYPES[export.dimension]: export.cells}, export.points)
    grid.point_data.update(export.point_data)
    grid.cell_data.update(export.cell_data)
    grid.field_data[HEADER] = _encoded(export.header)
    grid.cell_data.active_scalars_name = None
    grid.set_active_scalars("temperature")
    return grid


def to_meshio(export: Export) -> Any:
    """A ``meshio.Mesh`` with the same arrays. It has no header, for meshio's writers give field data other meanings."""
    import meshio

    return meshio.Mesh(
        export.points,
        [("triangle6" if export.dimension == 2 else "tetra10", export.cells)],
        point_data=export.point_data,
        cell_data={name: [values] for name, values in export.cell_data.items()},
    )


def save(export: Export, path: PathLike, inputs: Iterable[PathLike]) -> None:
    """Write the grid to a ``.vtu`` file, whole or not at all."""
    if Path(path).suffix.lower() != ".vtu":
        raise InputError(Message("result.not_vtu", file=path))
    with written_whole(path, inputs) as draft:
        # VTK only logs its failures. Python reports a place that cannot be written, and a full disk cuts the end off.
        draft.touch()
        to_pyvista(export).save(draft)
        with draft.open("rb") as file:
            file.seek(max(draft.stat().st_size - 64, 0))
            if b"</VTKFile>" not in file.read():
                raise OSError(Message("result.partly_written"))

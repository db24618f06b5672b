"""The view of a detail before it is solved: materials, air, surface resistances and cuts."""

from typing import Any

import numpy as np
import pyvista
import shapely

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import faces_of, find_rows
from coldbridge.analysis.export import ADIABATIC, INTERIOR, in_space
from coldbridge.geometry.build import Geometry, build_geometry
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.model.boundaries import Boundary
from coldbridge.geometry.model.model import Model
from coldbridge.reporting.figures.keys import boundary_keys, entries_of, material_colours, paler
from coldbridge.reporting.figures.style import AIR, GREY, INK
from coldbridge.reporting.languages import language_of
from coldbridge.reporting.views import datasets
from coldbridge.reporting.views.body import Body, Pieces
from coldbridge.reporting.views.cutaway import LIT, Layers, cutaway
from coldbridge.reporting.views.stage import Stage
from coldbridge.reporting.views.viewpoint import viewpoint

_SYMMETRY = "#1d9a55"


def body_of(model: Model) -> Body:
    """A model's first mesh. Its faces count the model's boundaries from the first that sees air."""
    mesh = model.mesh
    faces = np.full(mesh.cells.size, INTERIOR)
    faces[find_rows(mesh.facets, faces_of(mesh.cells))] = mesh.patch + ADIABATIC
    return Body(in_space(mesh.points + model.origin), mesh.cells, mesh.region, faces.reshape(mesh.cells.shape))


def detail_view(detail: Detail, *, still: bool = False) -> Stage:
    """The model that would be solved, with its ground and its extensions."""
    geometry = build_geometry(detail)
    model, body = geometry.model, body_of(geometry.model)
    stage = Stage(detail.name or "coldbridge", still=still)
    shades = material_colours(model)
    boundaries = [boundary for boundary in model.boundaries if boundary]
    tints = [colour for _, (_, colour) in sorted(boundary_keys(model).items())]
    _legend(stage, geometry, list(zip(boundaries, tints, strict=True)))

    def filled(pieces: Pieces, palette: list[str], index: Ints) -> Any:
        mesh = datasets.smooth(pieces)
        if mesh.n_cells:
            mesh.cell_data["colour"] = np.array([pyvista.Color(c).int_rgb for c in palette], dtype=np.uint8)[index]
        return mesh

    def materials(pieces: Pieces) -> Layers:
        outlines = datasets.segments(pieces.outline())
        return {"materials": filled(pieces, shades, body.material[pieces.cell]), "outlines": outlines}

    def draw(meshes: Layers) -> None:
        light: dict[str, Any] = LIT if body.dimension == 3 else {"lighting": False}
        for key, mesh in meshes.items():
            if "outlines" in key:
                stage.lines(mesh, key, width=1.2)
            elif key.startswith("hatching"):
                stage.lines(mesh, key, tints[int(key.split()[1])], 1.5)
            else:
                stage.draw(mesh, key, scalars="colour", rgb=True, **light)

    if body.dimension == 2:
        _paint_air(stage, model)
        draw(materials(body.whole()))
        stage.look_flat(body.frame)
        lift = np.array([0, 0, 1e-3 * stage.picture.camera.parallel_scale])
        for index, tint in enumerate(tints):
            stage.lines(datasets.segments(body.facets(body.faces == index).corners + lift), f"surface {index}", tint, 4)
        for symmetric, colour in ((False, "black"), (True, _SYMMETRY)):
            ends = np.reshape(
                [cut.ends + model.origin for cut in geometry.cuts if cut.symmetric == symmetric], (-1, 2, 2)
            )
            dashes = _dashed(in_space(ends) + lift, stage.picture.camera.parallel_scale / 40)
            stage.lines(datasets.segments(dashes), "symmetry" if symmetric else "cuts", colour, 5)
    else:
        airy = body.faces > ADIABATIC
        surfaces = body.facets(airy)
        surface_mesh = {
            **materials(body.facets(body.faces == ADIABATIC)),
            "surfaces": filled(surfaces, [paler(tint, 0.72) for tint in tints], body.faces[airy]),
            "outlines of surfaces": datasets.segments(
                surfaces.outline(body.faces[airy] * len(shades) + body.material[surfaces.cell])
            ),
        }
        surface_mesh |= {
            f"hatching {index}": _hatching(body.facets(body.faces == index)) for index in range(len(tints))
        }
        room = body.facets(np.isin(body.faces, np.flatnonzero(model.sides[1:] == 0)))
        room = room if len(room.cell) else body.surface_mesh()
        cutaway(stage, body, viewpoint(body, room, _heart(body, room)), surface_mesh, materials, draw)
    stage.picture.reset_camera_clipping_range()
    return stage


def _hatching(surface: Pieces) -> Any:
    """Slanted lines on a surface, which tell it from a material of a like colour."""
    mesh = datasets.smooth(surface)
    if not mesh.n_cells:
        return mesh
    mesh["height"] = height = (mesh.points - surface.body.bounds[0]) @ np.array([0.5, 0.6, 0.62])
    step = max(np.ptp(surface.body.frame, axis=0).max() / 45, np.ptp(height) / 1000)
    return datasets.contours(mesh, "height", np.arange(height.min() + step / 2, height.max(), step))


def _heart(body: Body, room: Pieces) -> Floats:
    """The deepest corner of a room; or if its surface has none, the place on it nearest to the rarest material."""
    corners, normals = room.corners, room.normals / room.sizes[:, None]
    distinct = np.unique(np.round(normals, 2) + 0.0, axis=0)
    if len(distinct) > 1:
        depth = (corners @ distinct.sum(axis=0)).ravel()
        return np.asarray(corners.reshape(-1, 3)[np.argmin(depth)])
    places = body.points[body.vertices]
    volumes = np.bincount(body.material, np.abs(np.linalg.det(places[:, 1:] - places[:, :1])))
    rare = places[body.material == np.argmin(np.where(volumes > 0, volumes, np.inf))]
    middle = (rare.min(axis=(0, 1)) + rare.max(axis=(0, 1))) / 2
    return np.asarray(middle - normals[0] * ((middle - corners[0, 0]) @ normals[0]))


def _legend(stage: Stage, geometry: Geometry, surfaces: list[tuple[Boundary, str]]) -> None:
    model, plane = geometry.model, geometry.model.layout is not None
    stage.write()
    stage.write("Surfaces: Rs in m²K/W, and in brackets for surface temperatures", GREY)
    for boundary, tint in sorted(surfaces, key=lambda each: model.environments.index(each[0].environment)):
        air, second = boundary.environment, boundary.condensation_resistance
        temperature = "from its balance" if air.temperature is None else f"{air.temperature:g} °C".replace("-", "−")
        resistance = f"{boundary.resistance:g}" + (f" ({second:g})" if second != boundary.resistance else "")
        stage.write(f"{air.name}, {temperature}: {resistance}", key=("▬" if plane else "▨", tint))
    if not plane:
        stage.write("Faces without hatching are cuts: adiabatic.", GREY)
    if any(not cut.symmetric for cut in geometry.cuts):
        stage.write("Cut: adiabatic", key=("┅", "black"))
    if any(cut.symmetric for cut in geometry.cuts):
        stage.write("Plane of symmetry", key=("┅", _SYMMETRY))
    stage.write()
    stage.write("Materials: λ in W/(m·K)", GREY)
    for entry in entries_of(model):
        stage.write(f"{entry.name}: {entry.conductivity(language_of('en'))}", INK, key=("■", entry.colour))


def _paint_air(stage: Stage, model: Model) -> None:
    for air, polygons in model.layout.air if model.layout else ():
        triangles = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygons)).reshape(-1, 4, 2)[:, :3]
        points = in_space(triangles.reshape(-1, 2) + model.origin)
        mesh = pyvista.PolyData.from_regular_faces(points, np.arange(len(points)).reshape(-1, 3))
        stage.draw(mesh, f"air of {air.name!r}", color=AIR[air.kind], opacity=0.12, lighting=False)


def _dashed(ends: Floats, dash: float) -> Floats:
    """Lines (lines, 2, 3) as dashes of about a length."""
    dashes = [np.empty((0, 2, 3))]
    for start, end in ends:
        count = int(np.linalg.norm(end - start) / dash / 2) + 1
        dashes.append(np.linspace(start, end, 2 * count).reshape(count, 2, 3))
    return np.concatenate(dashes)

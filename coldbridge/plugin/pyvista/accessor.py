"""The ``.coldbridge`` accessor of PyVista datasets. PyVista imports this module when the name is first used."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvista

from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike
from coldbridge._base.messages import Message, show
from coldbridge._base.points import AXES
from coldbridge._base.validation import finite, one_of
from coldbridge.analysis.export import in_space
from coldbridge.geometry.detail.shapes import as_point
from coldbridge.reporting.figures.scale import bands
from coldbridge.reporting.views import datasets
from coldbridge.reporting.views.saved import SavedResult, from_grid, header_of
from coldbridge.reporting.views.tracing import heat_flow_lines
from coldbridge.standards import iso13788

_MOST_LINES = 2000


class Accessor:
    """What can be read from a coldbridge result. Each method returns new ``PolyData``, in metres and °C."""

    def __init__(self, grid: Any) -> None:
        self._grid = grid

    @property
    def result(self) -> dict[str, Any]:
        """The numbers, as ``coldbridge solve --json`` prints them."""
        return dict(header_of(self._grid)["result"])

    @property
    def materials(self) -> list[str]:
        """The names that the cell array ``material`` counts."""
        return list(header_of(self._grid)["materials"])

    def isotherms(self, temperatures: float | Sequence[float] | None = None, *, condensation: bool = False) -> Any:
        """Lines in 2D and surfaces in 3D, at these temperatures or at round ones.

        ``condensation`` takes the second solution, whose surface resistances are those for surface temperatures.
        """
        saved = from_grid(self._grid)
        body, name = saved.body, "condensation_temperature" if condensation else "temperature"
        if temperatures is None:
            levels = bands(saved.within_air(body.values[name]))[1:-1].tolist()
        else:
            levels = [finite(each, Message("view.isotherm")) for each in np.ravel(temperatures).tolist()]
        return datasets.contours(datasets.dataset(body, body.whole().smooth(600_000)), name, levels)

    def heat_flow_lines(self, count: int = 30) -> Any:
        """Lines from warm air to cold. Each stands for an equal share of the heat that enters the solid."""
        if not isinstance(count, int | np.integer) or isinstance(count, bool) or not 1 <= count <= _MOST_LINES:
            raise InputError(Message("view.bad_line_count", most=_MOST_LINES, value=count))
        saved = from_grid(self._grid)
        return datasets.paths(heat_flow_lines(saved.body, saved.conductivity, int(count)))

    def outlines(self) -> Any:
        """The edges of the materials: all of them in 2D, and in 3D those on the boundary."""
        body = from_grid(self._grid).body
        return datasets.segments((body.whole() if body.dimension == 2 else body.surface_mesh()).outline())

    def surface(self, environment: str | None = None) -> Any:
        """What an environment sees, or all heated rooms: lines in 2D and faces in 3D.

        Its active array is ``f_rsi`` for heated rooms that have one, and otherwise ``condensation_temperature``.
        """
        saved = from_grid(self._grid)
        names = _rooms(saved, environment)
        surface = datasets.smooth(saved.surface(*names))
        if surface.n_cells:
            if not set(names) <= set(saved.heated):
                surface.point_data.pop("f_rsi", None)
            surface.set_active_scalars("f_rsi" if "f_rsi" in surface.point_data else "condensation_temperature")
        return surface

    def mould(self, room: str | None = None, *, humidity: float | None = None, f_rsi: float | None = None) -> Any:
        """The part of a room's surface, or of all heated rooms', that is at risk of mould. It may be empty.

        Args:
            room: Its name.
            humidity: Of the room's air, from 0 to 1. The risk is where it makes 80 % at the surface. By default 0.5.
            f_rsi: In place of a humidity: the risk is where the temperature factor is below this.
        """
        saved = from_grid(self._grid)
        if humidity is not None and f_rsi is not None:
            raise InputError(Message("view.humidity_and_f_rsi"))
        parts = []
        for name in _rooms(saved, room):
            air = saved.room(name)
            if air["kind"] == "external":
                raise InputError(Message("view.not_a_room", name=name))
            if f_rsi is None:
                moisture = 0.5 if humidity is None else humidity
                key, limit = (
                    "condensation_temperature",
                    iso13788.minimum_surface_temperature(air["temperature"], moisture),
                )
            elif air["f_rsi"] is None:
                raise InputError(Message("view.no_f_rsi", name=name))
            elif not 0 <= finite(f_rsi, Message("view.f_rsi_limit")) <= 1:
                raise InputError(Message("view.bad_f_rsi_limit", value=f_rsi))
            else:
                key, limit = "f_rsi", f_rsi
            surface = datasets.smooth(saved.surface(name))
            if surface.n_cells and surface[key].min() < limit:
                parts.append(surface.clip_scalar(scalars=key, value=limit))
        return parts[0].append_polydata(*parts[1:]) if parts else pyvista.PolyData()

    def mould_area(
        self, room: str | None = None, *, humidity: float | None = None, f_rsi: float | None = None
    ) -> float:
        """The size of `mould`: in m², and in 2D in m² for each metre of the junction."""
        part = self.mould(room, humidity=humidity, f_rsi=f_rsi)
        if not part.n_cells:
            return 0.0
        return float(part.compute_cell_sizes().cell_data["Length" if part.n_lines else "Area"].sum())

    def section(self, normal: str | Sequence[float] = "x", *, origin: Sequence[float] | None = None) -> Any:
        """The fields on a plane in 3D, or along a line in 2D.

        Args:
            normal: ``"x"``, ``"y"``, ``"z"`` or a vector.
            origin: A point of the section. By default the coldest point of the heated rooms.
        """
        saved = from_grid(self._grid)
        body, sizes = saved.body, sorted({saved.body.dimension, 3})
        what = Message("view.normal")
        if isinstance(normal, str):
            direction = np.eye(3)[AXES.index(one_of(normal, AXES[: body.dimension], what))]
        else:
            direction = in_space(np.array(as_point(normal, what, sizes)))
        if not direction[: body.dimension].any():
            raise InputError(Message("view.zero_normal"))
        direction /= np.linalg.norm(direction)
        point = (
            saved.coldest()[0][1]
            if origin is None
            else in_space(np.array(as_point(origin, Message("view.origin"), sizes)))
        )
        # In the plane of a face, the solid may lie on either side.
        pieces = max(
            (body.section(point, sign * direction) for sign in (1, -1)), key=lambda cut: cut.sizes.sum().round(9)
        )
        if not len(pieces.cell):
            low, high = (show(corner[: body.dimension]) for corner in body.bounds)
            raise InputError(Message("view.section_misses", at=point[: body.dimension], low=low, high=high))
        return datasets.smooth(pieces)

    def plot(self, *, condensation: bool = False, screenshot: PathLike | None = None, show: bool = True) -> Any:
        """The finished view, as ``coldbridge.plot`` gives it."""
        from coldbridge.plugin.pyvista.plot import plot

        return plot(self._grid, condensation=condensation, screenshot=screenshot, show=show)


def _rooms(saved: SavedResult, name: str | None) -> list[str]:
    if name is None and not saved.heated:
        raise InputError(Message("view.no_heated_room", names=", ".join(saved.environments)))
    return saved.heated if name is None else [name]


pyvista.register_dataset_accessor("coldbridge", pyvista.DataSet)(Accessor)

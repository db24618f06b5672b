"""The Result: what a solve returns."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coldbridge._base import display
from coldbridge._base.arrays import Floats
from coldbridge._base.characters import printable
from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike
from coldbridge._base.messages import Message
from coldbridge._base.validation import did_you_mean
from coldbridge._base.version import version
from coldbridge.analysis import checks, export, records
from coldbridge.analysis.analysis import Analysis
from coldbridge.analysis.bounded import Bounded, BySystem, briefly
from coldbridge.analysis.derived import cavity_pieces
from coldbridge.analysis.effective import remarks_on
from coldbridge.analysis.export import Export
from coldbridge.analysis.rooms import coldest_on_window, opening_of, rooms_of, third_temperature
from coldbridge.analysis.skfem_problem import SkfemProblem
from coldbridge.analysis.verdicts import unfit_limits, unused_limits, verdicts_of
from coldbridge.geometry.detail.detail import Detail

FORMAT = 1


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """A solved detail, in SI units and °C. What does not exist is None, and a check says why.

    Attributes:
        detail: As it was given.
        L: From all heated rooms to the outside, in W/(m·K) in 2D and W/K in 3D.
        coupling: L between each two environments, as in ``coupling["inside"]["outside"]``.
        psi: In 2D, ``L`` less ``flanks`` in each dimension system; ``chi`` is the same in 3D. A 3D detail that
            ``repeats`` has ``psi``, from L for each metre.
        effective: L, and ψ or χ, with the paths through unheated spaces weighted by their temperatures.
        U: Of a model that is a plane element, or a bay of one.
        f_rsi: The lowest of the heated rooms.
        pairs: L, and ψ or χ with its terms, for each two environments.
        sensitivity: By material, the one that matters most to ``L`` first.
        volumes: By material, for those with curved CAD solids.
        notes: What was added, healed or assumed on the way.
        messages: Each note, and each single statement of a failed check, with its code and its place.
    """

    detail: Detail
    dimension: int
    L: Bounded | None
    coupling: Mapping[str, Mapping[str, Bounded]]
    psi: BySystem
    chi: BySystem
    effective: records.Effective | None = None
    U: Bounded | None = None
    f_rsi: float | None
    environments: Mapping[str, records.Room]
    probes: Mapping[str, float]
    flanks: tuple[records.Term, ...]
    pairs: tuple[records.Pair, ...]
    checks: Mapping[str, records.Check]
    verdicts: tuple[records.Verdict, ...]
    convergence: records.Convergence
    sensitivity: Mapping[str, records.Sensitivity]
    cavities: tuple[records.CavityPiece, ...]
    frame: records.FrameValue | None
    opening: records.OpeningValue | None = None
    repeats: records.Bay | None = None
    ground: records.GroundWorking | None
    equivalent_layer: records.EquivalentLayer | None
    volumes: Mapping[str, records.Volume] = field(default_factory=dict)
    notes: tuple[str, ...]
    messages: tuple[records.Notice, ...] = ()
    _findings: Analysis = field()  # Released as an argument under this name.

    @property
    def passed(self) -> bool:
        """Whether every check has passed."""
        return all(check.passed for check in self.checks.values())

    def with_temperatures(self, temperatures: Mapping[str, float | None]) -> "Result":
        """The result at other air temperatures, without a new solve. None lets an unheated space find its own."""
        given = {name: None if room.from_balance else room.temperature for name, room in self.environments.items()}
        airs = {air.name: air for air in self._findings.geometry.model.environments}
        for name, temperature in temperatures.items():
            if name not in airs:
                raise InputError(Message("environment.unknown", name=name, hint=did_you_mean(str(name), airs)))
            given[name] = replace(airs[name], temperature=temperature).temperature
        return assemble(self.detail, self._findings, list(given.values()))

    def temperature(self, points: ArrayLike, *, condensation: bool = False) -> Any:
        """The temperature at a point in or on the solid, as a float; or at each row of points, as an array.

        ``condensation`` takes the second solution, whose surface resistances are those for surface temperatures.
        """
        given, local = self._located(points)
        converged = self._findings.steady.converged
        values = (converged.surface if condensation else converged.heat).at(local) @ air_of(self)
        return values.reshape(given.shape[:-1]) if given.ndim > 1 else float(values[0])

    def heat_flux(self, points: ArrayLike) -> Floats:
        """The density of heat flow in W/m² at a point, or at each row of points."""
        given, local = self._located(points)
        heat = self._findings.steady.converged.heat
        conductivity = self._findings.geometry.model.conductivities[heat.mesh.region[heat.locate(local)]]
        return np.asarray(-conductivity[:, None] * (heat.gradient(local) @ air_of(self))).reshape(given.shape)

    def _located(self, points: ArrayLike) -> tuple[Floats, Floats]:
        model = self._findings.geometry.model
        try:
            given = np.asarray(points, dtype=float)
        except (TypeError, ValueError):
            given = np.empty(0)
        if given.shape[-1:] != (self.dimension,) or not np.isfinite(given).all():
            raise InputError(Message("result.bad_points", count=self.dimension))
        local = given.reshape(-1, self.dimension) - model.origin
        for point in local[self._findings.steady.converged.heat.locate(local) < 0]:
            raise InputError(Message("result.point_outside", at=model.place(point)))
        return given, local

    @property
    def basis(self) -> Any:
        """The scikit-fem basis of the final mesh. Its coordinates count from ``origin``."""
        return self._findings.steady.converged.heat.basis

    @property
    def mesh(self) -> Any:
        """The final mesh, as scikit-fem's."""
        return self.basis.mesh

    @property
    def origin(self) -> Floats:
        """What to add to the coordinates of ``mesh``: zero, unless the detail lies over 100 m from the origin."""
        return self._findings.geometry.model.origin.copy()

    @property
    def values(self) -> Floats:
        """The temperature at each degree of freedom of ``basis``."""
        return np.asarray(self._findings.steady.converged.heat.values @ air_of(self))

    def to_skfem(self) -> SkfemProblem:
        """The final mesh with its named parts, its bases and the forms, to add physics of your own in scikit-fem."""
        materials = [material.name for material in self._findings.geometry.model.materials]
        return SkfemProblem(self._findings.steady.converged.heat, materials, list(self.environments), air_of(self))

    def to_pyvista(self) -> Any:
        """The fields as a PyVista grid."""
        return export.to_pyvista(export_of(self))

    def to_meshio(self) -> Any:
        """The fields as a meshio mesh."""
        return export.to_meshio(export_of(self))

    def save(self, path: PathLike) -> None:
        """Write the fields, with the numbers of the result, to a ``.vtu`` file."""
        export.save(export_of(self), path, self.detail.sources)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data: what ``coldbridge solve --json`` prints."""
        left_out = {"detail", "_findings", "chi" if self.dimension == 2 else "" if self.repeats else "psi"}
        data = {key: _plain(value) for key, value in vars(self).items() if key not in left_out}
        return {"format": FORMAT, "version": version(), "name": self.detail.name, "passed": self.passed, **data}

    def __repr__(self) -> str:
        symbol, bridge = ("ψ", self.psi) if self.dimension == 2 or self.repeats else ("χ", self.chi)
        coupling, word = self.L, ""
        if (effective := self.effective) and effective.weights:
            coupling, bridge, word = effective.L, effective.psi or effective.chi or BySystem(), "effective "
        external = None if bridge.external is None else briefly(bridge.external, symbol)
        values = [f"{word}external {symbol} = {external}", f"{word}L = {coupling}"]
        if self.U is not None:
            values.insert(symbol == "χ", f"U = {self.U}")
        f_rsi = None if self.f_rsi is None else round(self.f_rsi, 3)
        failed = ", ".join(name for name, check in self.checks.items() if not check.passed)
        verdict = f"FAILED: {failed}" if failed else "checks passed"
        return printable(f"<Result {self.detail.name!r}: {', '.join(values)}, f_Rsi = {f_rsi}, {verdict}>")

    def _repr_html_(self) -> str | None:
        return display.as_html(self)


def analysis_of(result: Result) -> Analysis:
    """The model and the fields behind a result, for the package's own figures and exports."""
    return result._findings


def export_of(result: Result) -> Export:
    """The fields on quadratic cells, with the result's numbers as their header."""
    return export.on_quadratic_cells(result._findings, result.environments, result.to_dict())


def air_of(result: Result) -> Floats:
    """The air temperatures, by which the unit fields are multiplied."""
    return np.array([room.temperature for room in result.environments.values()])


def _plain(value: Any) -> Any:
    if isinstance(value, Bounded):
        return {key: _plain(getattr(value, key)) for key in ("value", "lower", "upper")}
    if isinstance(value, Message):
        return str(value)
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def assemble(detail: Detail, analysis: Analysis, temperatures: Sequence[float | None]) -> Result:
    """The result at these air temperatures."""
    steady, model = analysis.steady, analysis.geometry.model
    converged, names = steady.converged, [air.name for air in model.environments]
    rooms = rooms_of(steady, analysis.kind.ventilation, temperatures)
    heated = [room for room in rooms.values() if room.kind == "internal"]
    f_rsi = min((room.f_rsi for room in heated if room.f_rsi is not None), default=None)
    kind, plane = analysis.kind, analysis.kind.bridge == "psi"
    effective, coupling = None, analysis.coupling.finite
    if coupling is not None:
        direct = records.Effective(coupling, analysis.bridge if plane else None, None if plane else analysis.bridge, {})
        effective = kind.effective(steady, rooms, analysis.pairs, direct)
    psi = (effective and effective.psi) or BySystem()
    verdicts = verdicts_of(detail, analysis.geometry, f_rsi, psi if plane else None)
    notes = (
        *analysis.notes,
        *remarks_on(effective, rooms, plane=detail.dimension == 2),
        *third_temperature(rooms),
        *coldest_on_window(analysis.geometry, rooms),
        *(() if plane else unused_limits(detail)),
    )
    found = dict(analysis.checks)
    if f_rsi is None:
        message = Message("check.no_f_rsi")
        found["f_rsi"] = records.Check(True, "13", message)
    if verdicts:
        found["requirements"] = checks.requirements(verdicts, list(unfit_limits(detail, analysis.geometry)))
    own = analysis.kind.own_values(steady, analysis.coupling, analysis.terms, rooms)
    steps = tuple(records.Refinement(step.unknowns, step.gap, step.flow) for step in converged.steps)
    result = Result(
        detail=detail,
        dimension=detail.dimension,
        L=analysis.coupling.L,
        coupling={
            first: {second: steady.coupling(i, j) for j, second in enumerate(names) if i != j}
            for i, first in enumerate(names)
        },
        psi=analysis.bridge if plane else BySystem(),
        chi=BySystem() if plane else analysis.bridge,
        effective=effective,
        U=analysis.U,
        f_rsi=f_rsi,
        environments=rooms,
        probes={},
        flanks=analysis.terms,
        pairs=analysis.pairs,
        checks=found,
        verdicts=verdicts,
        convergence=records.Convergence(
            steady.tolerance, steps, converged.coarse_unknowns, converged.doubling, converged.balance
        ),
        sensitivity=analysis.sensitivity,
        cavities=cavity_pieces(model),
        frame=own.frame,
        opening=opening_of(steady, kind.ventilation, rooms, analysis.terms),
        repeats=own.repeats,
        ground=own.ground,
        equivalent_layer=analysis.equivalent_layer,
        volumes={each.name: records.Volume(each.true, each.meshed) for each in model.volumes},
        notes=notes,
        messages=checks.notices(notes, found.values()),
        _findings=analysis,
    )
    if not detail.probes:
        return result
    values = result.temperature(list(model.detail.probes.values())).tolist()
    return replace(result, probes=dict(zip(detail.probes, values, strict=True)))

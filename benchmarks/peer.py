"""The peer: NGSolve on two threads, on boxes and round bars, with whatever order and grading it is told.

``python benchmarks/peer.py 3`` searches the settings for Annex C case 3, and prints the quickest that are accurate.
"""

import itertools
import sys
import time
from dataclasses import dataclass

import details
import ngsolve as ng
import numpy as np
from netgen import occ

import coldbridge as cb

ACCURACY = {"2": 2e-4, "3": 1e-3, "4": 1e-3, "connector": 1e-3}
EXACT = {"2": [0.4745724], "3": [2.09348, 1.78123, 1.62431], "4": [0.53998], "connector": [0.19579]}
"""Each L, from coldbridge's own brackets at a far smaller tolerance."""


@dataclass(frozen=True)
class Settings:
    """The order, the largest cell in m, the layers of geometric grading and their ratio, and the linear solver."""

    order: int
    size: float
    layers: int
    ratio: float
    solver: str = "direct"
    per_radius: float = 2
    """Cells for each radius of a curved face."""

    def __str__(self) -> str:
        size = f", cells of {self.size:g} m" if self.size < 1 else ""
        grading = f", graded {self.layers} × {self.ratio:g}" if self.layers else ""
        curved = f", curved with {self.per_radius:g} cells to a radius" if self.per_radius != 2 else ""
        return f"order {self.order}{size}{grading}{curved}, {self.solver}"


QUICKEST = {
    "2": [Settings(4, 1, 1, 0.15), Settings(4, 0.03, 1, 0.15), Settings(5, 1, 0, 0.1)],
    "3": [
        Settings(4, 0.3, 0, 0.1),
        Settings(4, 0.3, 0, 0.1, "bddc"),
        Settings(5, 10, 0, 0.1),
        Settings(5, 10, 0, 0.1, "bddc"),
    ],
    "connector": [Settings(4, 10, 0, 0.1, "bddc", 0.7), Settings(4, 10, 0, 0.1, "bddc", 0.6)],
    "4": [
        Settings(4, size, 1, ratio, solver)
        for size, ratio in ((0.3, 0.15), (0.2, 0.1))
        for solver in ("direct", "bddc")
    ],
}
"""The best that `search` has found. Those that are accurate enough compete in each run."""


def _shape(region: cb.Region):
    if isinstance(bar := region.shape, cb.Cylinder):
        along = np.subtract(bar.end, bar.start)
        return occ.Cylinder(bar.start, tuple(along / np.linalg.norm(along)), bar.radius, np.linalg.norm(along))
    if isinstance(region.shape, cb.Box):
        return occ.Box(region.shape.low, region.shape.high)
    left, bottom, right, top = region.shape.bounds
    return occ.MoveTo(left, bottom).Rectangle(right - left, top - bottom).Face()


def _painted(detail: cb.Detail, point: np.ndarray):
    for region in reversed(detail.regions):
        if isinstance(shape := region.shape, cb.Cylinder):
            continue  # No bar meets the air or is graded towards.
        low, high = (shape.low, shape.high) if detail.dimension == 3 else np.reshape(shape.bounds, (2, 2))
        if (low < point).all() and (point < high).all():
            return region.fill
    return None


def _round(detail: cb.Detail, point, axes) -> list:
    """The fills on all sides of a point, along some axes."""
    steps = itertools.product(*[(-1e-5, 1e-5) if axis in axes else (1e-6,) for axis in range(detail.dimension)])
    return [_painted(detail, np.array(tuple(point)[: detail.dimension]) + step) for step in steps]


def _singular(fills: list) -> bool:
    """Whether four quadrants, in the order of `_round`, make a corner at which the gradient is unbounded."""
    a, b, c, d = (fill if isinstance(fill, cb.Material) else None for fill in fills)
    return sum(fill is not None for fill in (a, b, c, d)) > 2 and (a, b) != (c, d) and (a, c) != (b, d)


def geometry(detail: cb.Detail):
    """The painted solids, with faces named by their air and singular edges marked for grading."""
    shapes, parts = [_shape(region) for region in detail.regions], []
    for index, region in enumerate(detail.regions):
        if isinstance(region.fill, cb.Material):
            part = shapes[index]
            for later in shapes[index + 1 :]:
                part = part - later
            (part.solids if detail.dimension == 3 else part.faces).name = region.fill.name
            parts.append(part)
    whole = occ.Glue(parts)
    for face in whole.faces if detail.dimension == 3 else whole.edges:
        corners = np.array([tuple(vertex.p)[: detail.dimension] for vertex in face.vertices])
        normal = [int(np.ptp(corners, axis=0).argmin())]
        # The centre of an L-shaped face may lie off it; the middle of an edge, moved a little, does not.
        near = np.array(tuple(face.edges[0].center)) if detail.dimension == 3 else corners.mean(axis=0)
        near = near + 1e-3 * (corners.mean(axis=0) - near)
        airs = [fill for fill in _round(detail, near, normal) if isinstance(fill, cb.Environment)]
        face.name = airs[0].name if airs else "other"
    for ridge in whole.edges if detail.dimension == 3 else whole.vertices:
        if detail.dimension == 3:
            axes, place = (
                np.argsort(np.abs(np.subtract(tuple(ridge.end), tuple(ridge.start))))[:2].tolist(),
                ridge.center,
            )
        else:
            axes, place = [0, 1], ridge.p
        ridge.hpref = int(_singular(_round(detail, place, axes)))
    return occ.OCCGeometry(whole, dim=detail.dimension)


def couplings(detail: cb.Detail, settings: Settings) -> list[float]:
    """L of each pair of environments, in the order in which they were painted."""
    airs = list(dict.fromkeys(r.fill for r in detail.regions if isinstance(r.fill, cb.Environment)))
    ng.SetNumThreads(2)
    with ng.TaskManager():
        options = {"grading": 0.9, "optsteps2d": 1, "optsteps3d": 1, "curvaturesafety": settings.per_radius}
        mesh = ng.Mesh(geometry(detail).GenerateMesh(maxh=settings.size, **options))
        if any(isinstance(region.shape, cb.Cylinder) for region in detail.regions):
            mesh.Curve(settings.order)
        if settings.layers:
            mesh.RefineHP(settings.layers, factor=settings.ratio)
        space = ng.H1(mesh, order=settings.order)
        u, v = space.TnT()
        solids = {r.fill.name: r.fill.conductivity for r in detail.regions if isinstance(r.fill, cb.Material)}
        form = ng.BilinearForm(space, symmetric=True)
        form += mesh.MaterialCF(solids) * ng.grad(u) * ng.grad(v) * ng.dx
        for air in airs:
            form += u * v / air.resistance * ng.ds(air.name)
        bddc = ng.Preconditioner(form, "bddc") if settings.solver == "bddc" else None
        form.Assemble()
        if bddc:
            inverse = ng.CGSolver(form.mat, bddc.mat, tol=1e-5, maxiter=1000, printrates=False)
        else:
            inverse = form.mat.Inverse(inverse="sparsecholesky")
        loads = [ng.LinearForm(v / air.resistance * ng.ds(air.name)).Assemble().vec for air in airs]
        fields = [(inverse * load).Evaluate() for load in loads[:-1]]
        return [ng.InnerProduct(fields[i], loads[j]) for i, j in itertools.combinations(range(len(airs)), 2)]


def error(case: str, values: list[float]) -> float:
    """The largest relative error of any L."""
    return float(np.abs(np.sort(values) / np.sort(EXACT[case]) - 1).max())


def search(case: str) -> None:
    """Try settings, skipping those that are finer than one that has taken half as long again as the best."""
    detail, found, slow = details.case(case), [], []
    solvers = ["direct"] if case == "2" else ["direct", "bddc"]
    curved = case == "connector"
    for solver, order, layers, size, ratio in itertools.product(
        solvers, (4, 3, 5, 2), range(1 if curved else 4), (10, 0.5, 0.3, 0.2), (0.1, 0.2, 0.3)
    ):
        finer = any(s == solver and order >= o and layers >= n and size <= h for s, o, n, h in slow)
        if finer or (not layers and ratio > 0.1):
            continue
        settings = Settings(order, size / (10 if case == "2" else 1), layers, ratio, solver, 0.7 if curved else 2)
        start = time.perf_counter()
        off, seconds = error(case, couplings(detail, settings)), time.perf_counter() - start
        print(f"{seconds:7.3f} s  error {off:.1e}  {settings}", flush=True)
        if off <= ACCURACY[case]:
            found.append((seconds, settings))
        if np.isnan(off):  # Its grading breaks some meshes.
            slow.append((solver, 0, layers, np.inf))
        elif seconds > 1.5 * min((best for best, _ in found), default=2):
            slow.append((solver, order, layers, size))
    print("Quickest:", *sorted(found, key=lambda pair: pair[0])[:4], sep="\n")


if __name__ == "__main__":
    search(sys.argv[1])

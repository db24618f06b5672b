"""Floors on the ground: the soil's extents, options A and B, suspended floors and periodic flow."""

import dataclasses

import numpy as np
import pytest
import scipy.sparse.linalg
import skfem
from parts import (
    BRICK,
    CONCRETE,
    EPS,
    INSIDE,
    OUTSIDE,
    UPSTAIRS,
    WALL_R,
    WALL_U,
    allowance,
    meets,
    moved,
    slab_edge,
    wall,
)
from pytest import approx
from shapely import box
from skfem.helpers import dot, grad

import coldbridge as cb
from coldbridge.standards import iso13370

FLOOR_R = 0.1 / 0.036 + 0.15 / 2.3
CRAWL = cb.Environment("crawl", "unheated")


def extents(result):
    return [*result.mesh.p.min(axis=1), *result.mesh.p.max(axis=1)]


def term(result, kind):
    return next(term for term in result.flanks if term.kind == kind)


@pytest.mark.parametrize("move", [{}, {"mirror": True, "shift": (300, 0)}])
def test_option_a(move):
    result = cb.solve(moved(slab_edge(option="A"), **move))
    # Independent Q1 and finite-volume solutions, which bracket the exact value.
    assert meets(result.L, 1.42752115, 1.42782299)
    assert (result.psi.internal, result.psi.external) == approx((0.30994, 0.17388), abs=5e-4)
    assert result.passed


def test_option_b():
    result = cb.solve(slab_edge())
    assert result.psi.internal == approx(0.28539, abs=5e-4)  # independent solutions
    # Our own pinned value. Slab and foundation touch in a point, so bilinear elements creep up to it from below:
    # 0.220 with 2 mm cells there, 0.239 with 0.1 mm, and 0.251 with 0.001 mm.
    assert cb.solve(slab_edge(keep_foundation=True)).psi.internal == approx(0.2585, abs=1e-3)
    second = result.ground.second_model
    assert result.psi.internal.upper - allowance(result) == approx(
        result.L.upper - 1.5 * WALL_U - second.lower, abs=1e-12
    )
    assert result.psi.internal - result.psi.external == approx(0.25 * WALL_U + 0.415 * second / 4)


def test_extents():
    # ISO 10211, 12.4.1 and Table 5.
    assert extents(cb.solve(slab_edge(floor_width=30))) == approx([-20.415, -20, 4, 1.75])
    assert extents(cb.solve(slab_edge(floor_width=2))) == approx([-5.415, -5, 1, 1.75])
    small = cb.solve(slab_edge(purpose="surface-temperatures"))
    assert extents(small) == approx([-1.66, -3, 1.5, 1.75])
    assert small.psi.internal is None and small.passed
    assert small.f_rsi == approx(cb.solve(slab_edge()).f_rsi, abs=0.02)


def test_the_edge_correction_moves_into_u():
    corrected, bare = cb.solve(slab_edge(option="A", edge_correction=-0.05)), cb.solve(slab_edge(option="A"))
    assert corrected.psi.internal - bare.psi.internal == approx(0.05)  # exact


def basement(*extra, **ground):
    regions = [(INSIDE, box(0, -2, 1.5, 2)), *wall(-2.25, 2), (EPS, box(0, -2.25, 1.5, -2.15))]
    regions += [(CONCRETE, box(0, -2.15, 1.5, -2)), *extra]
    return cb.Detail(regions, ground=cb.Ground(outside=OUTSIDE, **ground))


def test_basement_by_option_a():
    result = cb.solve(basement(option="A"))
    shared = {"depth": 2, "wall_thickness": 0.415, "floor_resistance": FLOOR_R, "soil": 2}
    floor, buried = iso13370.basement_floor_u(8, **shared), iso13370.basement_wall_u(wall_resistance=WALL_R, **shared)
    assert result.psi.internal == approx(result.L - 2 * WALL_U - 2 * buried - 4 * floor)  # formula 21
    assert result.psi.external == approx(result.psi.internal - 0.415 * floor)  # formula 22
    assert 0 < result.psi.internal < 0.3 and result.ground.floor == "basement" and result.passed


def test_a_course_in_a_basement_wall_does_not_set_its_u():
    course = cb.solve(basement((EPS, box(-0.265, -1.1, -0.015, -0.9)), option="A"))
    assert term(course, "basement_wall").U == term(cb.solve(basement(option="A")), "basement_wall").U
    assert any("change with height" in note for note in course.notes)


def test_basement_by_option_b():
    result = cb.solve(basement())
    assert result.psi.internal == approx(result.L - 2 * WALL_U - result.ground.second_model)  # formula 24
    by_formula = iso13370.basement_floor_u(8, depth=2, wall_thickness=0.415, floor_resistance=FLOOR_R, soil=2)
    assert term(result, "floor").U == approx(by_formula, rel=0.06)
    assert any("basement wall" in note for note in result.notes)
    # By the letter, soil takes the wall's place beside the floor's insulation, and the second model loses more.
    assert cb.solve(basement(keep_foundation=True), tolerance=0.01).psi.internal < result.psi.internal


def test_a_floor_over_the_basement_is_left_out_of_internal_lengths():
    upper = [(UPSTAIRS, box(0, 0.5, 1.5, 2)), (CONCRETE, box(-0.265, 0.3, 1.5, 0.5))]
    result = cb.solve(basement(*upper, option="A"))
    assert result.psi.internal - result.psi.overall_internal == approx(0.2 * WALL_U)  # exact
    outward = [pair.psi.internal for pair in result.pairs if pair.between[1] == "outside"]
    assert sum(outward) == approx(result.psi.internal)


def suspended(**ground):
    regions = [(INSIDE, box(0, 0.7, 1.5, 2.2)), (CRAWL, box(0, 0, 1.5, 0.45)), *wall(0.7, 2.2)]
    regions += [(BRICK, box(-0.415, -0.8, 0, 0.7)), (EPS, box(0, 0.45, 1.5, 0.55)), (CONCRETE, box(0, 0.55, 1.5, 0.7))]
    return cb.Detail(regions, ground=cb.Ground(outside=OUTSIDE, **ground))


def test_suspended_floor():
    result = cb.solve(suspended(vent_area=0.0015))
    air = iso13370.AIR_HEAT_CAPACITY * 0.59 * 0.0015 * 5 * 0.05
    inward, outward = result.coupling["inside"]["crawl"], result.coupling["crawl"]["outside"] + air
    assert result.L == approx(result.coupling["inside"]["outside"] + inward * outward / (inward + outward))  # E.10
    assert result.environments["inside"].heat_flow == approx(40 * result.L)
    floor = iso13370.suspended_floor_u(
        8,
        deck_u=1 / (0.34 + FLOOR_R),
        wall_thickness=0.415,
        height=0.7,
        wall_u=1 / (0.17 + 0.415 / 0.77),
        vent_area=0.0015,
        wind_speed=5,
        wind_shielding=0.05,
        soil=2,
    )
    assert result.psi.internal == approx(result.L - 1.5 * WALL_U - 4 * floor)  # E.11
    assert result.L.upper - result.L.lower < 1e-3 and result.passed


def test_vents_need_a_space_under_the_floor():
    with pytest.raises(cb.InputError, match="vent_area"):
        cb.solve(slab_edge(vent_area=0.0015))


@pytest.mark.parametrize(
    "make", [lambda **o: slab_edge(option="A", **o), slab_edge, lambda **o: basement(option="A", **o), suspended]
)
def test_sensitivity_to_the_soil(make):
    soil = cb.Ground().soil
    less, base, more = (
        cb.solve(make(soil=dataclasses.replace(soil, conductivity=value)), tolerance=1e-5) for value in (1.9, 2, 2.1)
    )
    found = base.sensitivity["soil"]
    assert found.coupling == approx((more.L - less.L) / 0.2, abs=3e-4)  # finite differences
    assert found.psi["external"] == approx((more.psi.external - less.psi.external) / 0.2, abs=3e-4)


def stepped_flows():
    """The room's mean flow in each month, by Crank–Nicolson steps of a day on a grid of scikit-fem's own."""
    breaks = {
        0: [-5.415, -3, -1.5, -0.8, -0.415, -0.265, -0.015, 0, 0.3, 1],
        1: [-5, -3, -1.5, -0.8, -0.5, 0, 0.1, 0.25, 0.6, 1.75],
    }
    axes = [np.interp(np.arange(0, len(at) - 0.9, 0.25), range(len(at)), at) for at in breaks.values()]
    mesh, regions = skfem.MeshQuad.init_tensor(*axes), [r for r in slab_edge().regions if r.fill != INSIDE]
    middles = mesh.p[:, mesh.t].mean(axis=1).T

    def fill(x, y):
        inside = [
            r.fill
            for r in regions
            if r.shape.bounds[0] < x < r.shape.bounds[2] and r.shape.bounds[1] < y < r.shape.bounds[3]
        ]
        return inside[-1] if inside else cb.Ground().soil if y < 0 else None

    fills = [fill(*middle) for middle in middles]
    mesh, fills = mesh.restrict(np.flatnonzero([bool(f) for f in fills])), [f for f in fills if f]
    basis = skfem.Basis(mesh, skfem.ElementQuad2())
    conductivity, capacity = np.array([(f.conductivity, f.density * f.specific_heat) for f in fills]).T[..., None]
    stiffness = skfem.BilinearForm(lambda u, v, _: conductivity * dot(grad(u), grad(v))).assemble(basis)
    mass = skfem.BilinearForm(lambda u, v, _: capacity * u * v).assemble(basis)

    def surface(where, resistance):
        facets = basis.boundary(mesh.facets_satisfying(lambda p: where(*p), boundaries_only=True))
        return skfem.BilinearForm(lambda u, v, _: u * v / resistance).assemble(facets)

    room = surface(lambda x, y: np.isclose(x, 0), 0.13) + surface(lambda x, y: np.isclose(y, 0.25), 0.17)
    outside = surface(lambda x, y: np.isclose(x, -0.415) | np.isclose(y, 0), 0.04)
    system, ones, step = stiffness + room + outside, np.ones(basis.N), 365 * 86400 / 360
    solve = scipy.sparse.linalg.splu((mass / step + system / 2).tocsc()).solve
    explicit, from_room, from_outside = mass / step - system / 2, room @ ones, outside @ ones
    field, flows = scipy.sparse.linalg.spsolve(system.tocsc(), 20 * from_room + 8 * from_outside), []
    for day in range(3 * 360):
        air = 8 - 11 * np.cos(2 * np.pi * ((day + 0.5) / 30 - 1.5) / 12)
        before, field = field, solve(explicit @ field + 20 * from_room + air * from_outside)
        flows.append(from_room @ (20 - (before + field) / 2))
    return np.reshape(flows[-360:], (12, 30)).mean(axis=1)


def test_periodic_flow_equals_time_stepping():
    result = cb.solve(slab_edge(option="A", floor_width=2, annual_mean=8, amplitude=11, coldest_month=2))
    periodic, stepped = result.ground.periodic, stepped_flows()
    assert periodic.inner_flows == approx(stepped, rel=5e-3)
    outside = 8 - 11 * np.sinc(1 / 12) * np.cos(2 * np.pi * (np.arange(1, 13) - 2) / 12)
    edge = stepped - 1.5 * WALL_U * (20 - outside) - term(result, "floor").U * 12  # formula 26
    assert periodic.H_pe == approx(np.ptp(edge) / 22, rel=0.01)
    assert periodic.psi == approx(result.psi.internal) == approx(np.mean(periodic.edge_flows) / 12)
    assert 0 < periodic.lag < 2


def test_periodic_flow_needs_heat_capacities():
    with pytest.raises(cb.InputError, match='density and specific_heat of "clay"'):
        cb.solve(slab_edge(soil=cb.Material("clay", 1.5), annual_mean=8, amplitude=11))


@pytest.mark.parametrize(
    ("detail", "words"),
    [
        (slab_edge(level=5), "level"),
        (moved(slab_edge(), angle=10), "level floor"),
        (slab_edge(floor_length=9), "3D corner"),
    ],
)
def test_a_ground_that_does_not_fit_is_refused(detail, words):
    with pytest.raises(cb.InputError, match=words):
        cb.solve(detail)


def test_a_quarter_in_3d():
    boxes = [(CONCRETE, -0.3, -0.5, 1.5), (None, 0, -0.5, 0), (CONCRETE, 0, 0, 0.2), (INSIDE, 0, 0.2, 1.5)]
    regions = [(fill, cb.Box((at, at, low), (1, 1, high))) for fill, at, low, high in boxes]
    regions[1] = (cb.Ground().soil, regions[1][1])
    result = cb.solve(
        cb.Detail(regions, ground=cb.Ground(outside=OUTSIDE, floor_width=3, floor_length=4)), tolerance=0.05
    )
    assert extents(result) == approx([-7.8, -7.8, -7.5, 1.5, 2, 1.5])  # ISO 10211, Table 5
    assert result.chi.internal is None and result.passed
    assert result.environments["inside"].coldest_point[:2] == approx((0, 0), abs=0.01)


@pytest.mark.parametrize(
    ("inner", "outer", "independent"),
    [(100, 100, (2532, 2568)), (7.95, 100, (2106, 2132)), (7.95, 11.95, (1983, 2007))],
)
def test_bestest(inner, outer, independent, monkeypatch):
    """IEA BESTEST GC30b, GC60b and GC65b, against the brackets of an independent solution of the same model."""
    # More unknowns would go to the temperature at the floor's edge, which is not asked for here.
    monkeypatch.setenv("COLDBRIDGE_MAX_UNKNOWNS", "50000")
    inside = cb.Environment("inside", "internal", 30, resistance=1 / inner)
    outside = cb.Environment("outside", "external", 10, resistance=1 / outer)
    deep, far = cb.Environment("deep", "external", 10, resistance=0), 21.24
    regions = [
        (outside, cb.Box((0, 0, 0), (far, far, 1))),
        (None, cb.Box((0, 0, 0), (6.24, 6.24, 1))),
        (inside, cb.Box((0, 0, 0), (6, 6, 1))),
        (cb.Material("soil", 1.9), cb.Box((0, 0, -15), (far, far, 0))),
        (deep, cb.Box((0, 0, -16), (far, far, -15))),
    ]
    coupling = cb.solve(cb.Detail(regions, symmetry=[{"x": 0}, {"y": 0}])).L
    assert meets(coupling, *(watts / (4 * 20) for watts in independent))
    assert coupling.upper - coupling.lower < 0.01 * coupling

"""Every junction, solved. The environment variable JUNCTION_SEEDS asks for a longer search."""

import math
import os

import pytest
import shapely
from catalog.junction_samples import BRICK, CONCRETE, EPS, PLASTER, SLAB, STEEL, WALL, WALLS, WOOD, sample
from catalog.junction_sums import check
from pytest import approx

import coldbridge as cb
from coldbridge import catalog
from coldbridge.elements import AirLayer, MixedLayer

ON_GROUND = ("slab_on_ground", "basement", "suspended_floor")
SOLID = ("roof_corner", "ground_corner", "fastener", "facade_bracket", "steel_beam", "balcony_connector")
PLAIN = cb.Construction([(BRICK, 0.3)])


def seeds():
    for place, name in enumerate(catalog.__all__):
        count = int(os.environ.get("JUNCTION_SEEDS", 1 if name in SOLID else 2 if name in ON_GROUND else 4))
        yield from ((name, seed) for seed in range(place, place + count))


@pytest.mark.parametrize(("name", "seed"), list(seeds()))
def test_it_passes_its_checks_and_subtracts_the_right_terms(name, seed):
    check(name, sample(name, seed), 0.3 if name in SOLID else 0.02)


@pytest.mark.parametrize("name", catalog.__all__)
def test_it_can_be_drawn_with_every_kind_of_wall(name):
    for seed in range(3 * len(WALLS)):
        assert getattr(catalog, name)(**sample(name, seed)).dimension == (3 if name in SOLID else 2)


# Each is a plane wall in disguise. The frame has the wall's thickness and U.
FLUSH = {"frame_u": PLAIN.U, "frame_depth": 0.3}
NO_BRIDGE = {
    "pillar": lambda: catalog.pillar(WALL, BRICK, width=0.3),
    "jamb": lambda: catalog.window_jamb(PLAIN, **FLUSH),
    "sill": lambda: catalog.window_sill(PLAIN, **FLUSH),
    "lintel": lambda: catalog.window_lintel(PLAIN, lintel=(BRICK, 0.2), **FLUSH),
    "stud": lambda: catalog.stud(WALL, EPS, spacing=0.6, width=0.05, sheet_thickness=0.002),
    "rafter": lambda: catalog.rafter(WALL, BRICK, spacing=0.8, width=0.08, layer=2),
    "fastener": lambda: catalog.fastener(PLAIN, BRICK, diameter=0.01, spacing=0.3),
    "bracket": lambda: catalog.facade_bracket(WALL, EPS, projection=0, pad=(EPS, 0.005)),
}


@pytest.mark.parametrize("name", NO_BRIDGE)
def test_no_bridge_gives_zero(name):
    result = cb.solve(NO_BRIDGE[name]())
    assert list(vars(result.psi if result.dimension == 2 else result.chi).values()) == approx([0] * 3, abs=1e-7)
    assert result.passed


@pytest.mark.parametrize("make", [catalog.intermediate_floor, catalog.partition])
def test_a_branch_that_leaves_the_inner_face_at_room_temperature_is_no_bridge(make):
    room = cb.Environment("room", "internal", 20, resistance=0)
    perfect = cb.Construction([(cb.Material("perfect conductor", 1e5), 0.2)])
    psi = cb.solve(make(WALL, perfect, embedment=0, inside=room)).psi
    assert (psi.external, psi.internal) == approx((0, 0.2 / (WALL.R_total - 0.13)), abs=1e-6)  # exact


def test_a_corner_between_fixed_temperatures():
    airs = {
        "inside": cb.Environment("room", "internal", 20, resistance=0),
        "outside": cb.Environment("open", "external", 0, resistance=0),
    }
    exact = (1 - 2 * math.log(2) / math.pi) * BRICK.conductivity  # by conformal mapping
    outer, inner = (cb.solve(make(PLAIN, **airs)).psi for make in (catalog.outer_corner, catalog.inner_corner))
    assert (outer.internal, inner.external) == approx((exact, exact), abs=1e-3)


def test_the_balcony_and_the_slab_edge_of_independent_solutions():
    balcony = cb.solve(catalog.balcony(WALL, SLAB, projection=1.5), tolerance=1e-3)
    assert (balcony.psi.internal, balcony.psi.external) == approx((0.84104, 0.79848), abs=1e-3)
    floor = cb.Construction([(CONCRETE, 0.15), (EPS, 0.1)])
    edge = catalog.slab_on_ground(WALL, floor, foundation=CONCRETE, edge_insulation=(EPS, 0.15), edge_extent=0.5)
    wider = edge.paint(CONCRETE, shapely.box(-0.015, -0.8, 0, 0.25))
    assert cb.solve(wider, tolerance=1e-3).psi.internal == approx(0.28539, abs=1e-3)


def test_a_timber_stud_lies_between_the_limits_of_iso_6946():
    mixed = cb.Construction([(PLASTER, 0.015), MixedLayer(0.15, [(WOOD, 0.06), (EPS, 0.54)]), (WOOD, 0.02)])
    plain = cb.Construction([(PLASTER, 0.015), (EPS, 0.15), (WOOD, 0.02)])
    u = cb.solve(catalog.stud(plain, WOOD, spacing=0.6, width=0.06), tolerance=1e-3).equivalent_layer.U
    assert 1 / mixed.R_upper < u < 1 / mixed.R_lower


def test_two_mixed_layers_and_ventilated_air_keep_the_constructions_u():
    studs, battens = MixedLayer(0.15, {WOOD: 0.06, EPS: 0.54}), MixedLayer(0.04, {WOOD: 0.04, "air": 0.36})
    wall = cb.Construction([(PLASTER, 0.015), battens, studs, AirLayer(0.03, openings=2000), (WOOD, 0.02)])
    result = check("outer_corner", {"wall": wall}, 0.02)
    assert any("mixed layer" in note for note in result.notes)


def test_a_frame_under_other_surface_resistances_is_still_no_bridge():
    room = cb.Environment("room", "internal", 20, resistance=0.2)
    assert cb.solve(catalog.window_jamb(PLAIN, inside=room, **FLUSH)).psi.internal == approx(0, abs=1e-7)


def test_a_region_painted_near_a_cut_lengthens_the_flank():
    result = cb.solve(catalog.outer_corner(WALL).paint(STEEL, shapely.box(-0.2, 1.0, -0.1, 1.1)), tolerance=0.02)
    assert result.passed
    assert result.mesh.p[1].max() == approx(1.1 + 3 * WALL.thickness)

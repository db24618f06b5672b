"""ISO 13370. Values that no source is named for are our own pinned ones."""

import math

import pytest
from pytest import approx

from coldbridge import Construction, InputError, Material
from coldbridge import elements as el
from coldbridge.standards import iso13370

LIGHT = Material("light", 0.25)
CRAWL = {"area": 80, "perimeter": 40, "wall_thickness": 0.3, "soil": "clay", "deck_u": 1 / 0.54, "height": 0.3}
CELLAR = {"area": 75, "perimeter": 35, "wall_thickness": 0.3, "depth": 2.5, "floor_resistance": 0}
CELLAR |= {"wall_resistance": 0.3 / 1.7 + 0.05 / 0.035}
ABOVE = {"deck_u": 1 / 0.54, "height": 0.5, "wall_u": 0.8, "volume": 225}


def slab(area, perimeter, resistance=0, **options):
    return el.SlabOnGround(
        area=area, perimeter=perimeter, floor_resistance=resistance, **{"wall_thickness": 0.3} | options
    )


def strip(orientation, extent, thickness=1):
    return el.EdgeInsulation(orientation, extent=extent, thickness=thickness, material=LIGHT)


def test_irish_tgd_l_2022_example_a4():
    assert round(slab(63.4375, 23.25, 5, wall_thickness=0.35).U, 2) == 0.15


def test_cibse_guide_a_examples_3_4_and_3_5():
    floors = slab(660, 120, soil="clay", r_si=0.14), slab(48, 20, 0.7, soil="clay", r_si=0.14)
    assert [round(floor.U, 2) for floor in floors] == [0.35, 0.42]


def test_edge_insulation_as_in_macquette():
    edges = [], [strip("vertical", 1)], [strip("horizontal", 2)], [strip("horizontal", 0.5), strip("vertical", 1)]
    found = [slab(100, 50, 0.1, wall_thickness=0.5, edge_insulation=edge).U for edge in edges]
    assert found == approx([0.7316, 0.4755, 0.4755, 0.4755], abs=5e-5)


def test_periodic_coefficients_of_the_slovenian_tsg_1_004_table_8_6():
    floor = slab(550, 200, 1.96, wall_thickness=0.5)
    assert (round(floor.H_pi, 1), round(floor.H_pe, 1)) == (165.8, 75.1)
    working = floor.to_dict()
    assert (floor.U, working["alpha"], working["beta"]) == approx((0.2748, 0.465, 1.287), abs=5e-4)
    outside = [-1, *[9.9] * 10, 20.8]
    assert floor.monthly_heat_flows(inside=20, outside=outside)[0] == approx(2345, abs=0.5)


def test_edge_insulation_lowers_h_pe_only():
    bare, edged = slab(72, 38), slab(72, 38, edge_insulation=[strip("vertical", 0.6, 0.3)])
    delta = 3.2
    x = math.exp(-1.2 / delta)
    assert edged.H_pi == bare.H_pi
    assert edged.H_pe == approx(x * bare.H_pe + (1 - x) * 0.37 * 38 * 2 * math.log(delta / 2.82 + 1))  # exact
    assert (edged.to_dict()["psi_edge"], edged.U) == approx((-0.399, 0.697), abs=5e-4)


def test_terrace_and_l_shaped_house():
    terrace = [slab(*size, soil="clay").U for size in ((210, 74), (42, 19), (42, 12))]
    assert terrace == approx([0.553, 0.654, 0.478], abs=5e-4)
    assert [slab(72, 38, r).U for r in (0, 0.625, 2.5)] == approx([0.907, 0.563, 0.268], abs=5e-4)


def test_penetration_depths_of_the_standard():
    assert [round(iso13370.penetration_depth(*iso13370.SOILS[x]), 1) for x in ("clay", "sand", "rock")] == [
        2.2,
        3.2,
        4.2,
    ]


def test_suspended_floor_as_in_an_open_calculator_after_iso_13370_2007():
    floor = el.SuspendedFloor(wall_u=1.5, vent_area=0.003, wind_speed=5, **CRAWL)
    working = floor.to_dict()
    assert [working[key] for key in ("d_g", "U_g", "U_x", "U")] == approx([0.615, 0.6976, 0.4969, 0.7261], abs=5e-5)
    assert (floor.H_pi, floor.H_pe) == approx((57.62, 44.92), abs=5e-3)


def test_the_function_for_a_suspended_floor():
    given = {"deck_u": 2, "wall_thickness": 0.3, "height": 0.3, "wall_u": 1.7, "vent_area": 0.002, "wind_speed": 4}
    assert iso13370.suspended_floor_u(75.6 / 17.7, wind_shielding=0.05, soil=1.5, **given) == approx(0.686, abs=5e-4)


def test_forced_ventilation_of_a_crawl_space():
    """Exact, from the heat balance of the space."""
    still, cold, warm = (
        el.SuspendedFloor(wall_u=1.5, ventilation=flow, air_from=air, **CRAWL)
        for flow, air in ((0, "outside"), (0.05, "outside"), (0.05, "inside"))
    )
    deck, ground, air = 80 / 0.54, 80 * still.to_dict()["U_g"] + 18, 0.05 * iso13370.AIR_HEAT_CAPACITY
    assert cold.H_g == approx(1 / (1 / deck + 1 / (ground + air)))
    assert warm.H_g == approx(deck * ground / (deck + ground + air))
    temperature = iso13370.underfloor_temperature(deck, outward=ground, inward=air, inside=20, outside=0)
    assert temperature == approx(20 * (deck + air) / (deck + ground + air))
    with pytest.raises(InputError, match="room air"):
        warm.monthly_heat_flows(inside=20, outside=[0] * 12)


def test_a_deep_unventilated_crawl_space_is_an_unheated_basement():
    common = CELLAR | {"deck_u": 2, "height": 0.5, "wall_u": 0.8}
    cellar = el.Basement(heated=0, volume=225, air_changes=0, **common)
    del common["floor_resistance"]
    assert el.SuspendedFloor(ventilation=0, **common).coefficients() == approx(cellar.coefficients())


@pytest.mark.parametrize(("thickness", "wall", "u"), [(11.138, 1.754, 0.395), (11.103, 1.882, 0.375)])
def test_basement_walls_of_a_builddesk_report(thickness, wall, u):
    floor = (thickness - 0.3) / 2 - 0.21
    found = iso13370.basement_wall_u(
        depth=1.25, wall_thickness=0.3, floor_resistance=floor, wall_resistance=wall, soil=2
    )
    assert round(found, 3) == u


def test_basements_as_in_an_open_calculator_after_iso_13370_2007():
    warm, cold, part = el.Basement(**CELLAR), *(el.Basement(heated=x, **CELLAR, **ABOVE) for x in (0, 0.25))
    working = warm.to_dict()
    assert (working["U_bf"], working["U_bw"], warm.U, cold.U) == approx((0.5335, 0.3019, 0.4088, 0.7872), abs=5e-5)
    assert (warm.H_g, warm.H_pi, warm.H_pe, cold.H_pi, cold.H_pe) == approx(
        (66.43, 85.68, 38.14, 69.18, 52.18), abs=5e-3
    )
    assert (part.U, part.H_g) == (None, approx(0.25 * warm.H_g + 0.75 * cold.H_g))


def test_constructions_are_turned_to_their_place():
    boards = Construction([(LIGHT, 0.05)])
    assert slab(72, 38, boards).H_g == approx(slab(72, 38, 0.2).H_g)
    working = el.SuspendedFloor(**CRAWL | {"deck_u": boards}, wall_u=boards, ventilation=0).to_dict()
    assert (working["U_f"], working["U_w"]) == approx((1 / 0.54, 1 / 0.37))


def test_the_two_monthly_methods_agree_on_sine_waves():
    floor = slab(72, 38, 2.5)
    wave = [math.cos(math.pi * month / 6) for month in range(12)]
    swings = floor.coefficients() | {"outside_amplitude": 10, "inside_amplitude": 2}
    flows = iso13370.sinusoidal_heat_flows(11, beta=0, **swings)
    assert floor.monthly_heat_flows(inside=[20 - 2 * x for x in wave], outside=[9 - 10 * x for x in wave]) == approx(
        flows
    )
    assert iso13370.sinusoidal_heat_flows(11, beta=1, **swings | {"h_pi": 0})[1] == approx(
        11 * floor.H_g + 10 * floor.H_pe
    )
    assert [iso13370.seasonal_heat_flow(11, months=n, **swings) for n in (0, 12)] == approx([flows[0], sum(flows) / 12])


def test_psi_follows_each_month_without_delay():
    outside = list(range(12))
    plain, bridged = (slab(72, 38, psi=psi).monthly_heat_flows(inside=20, outside=outside) for psi in (0, 0.1))
    assert bridged == approx([flow + 3.8 * (20 - t) for flow, t in zip(plain, outside, strict=True)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: slab(72, 0.038), "units"),
        (lambda: slab(72, 38, soil="mud"), "soil"),
        (lambda: slab(72, 38, edge_insulation=[strip("horizontal", 3)]), "not small"),
        (lambda: slab(72, 38, soil=Material("peat", 0.2), edge_insulation=[strip("vertical", 1)]), "conducts better"),
        (lambda: slab(72, 38, soil=Material("soil", 2)).monthly_heat_flows(inside=20, outside=[0] * 12), "density"),
        (lambda: el.SuspendedFloor(wall_u=1, vent_area=1500, wind_speed=5, **CRAWL), "0.0015"),
        (lambda: el.SuspendedFloor(wall_u=1, **CRAWL), "either"),
        (lambda: el.Basement(heated=0, **CELLAR), "also needs"),
        (lambda: el.Basement(**CELLAR, **ABOVE), "set heated to 0"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()

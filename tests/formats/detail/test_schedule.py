"""Envelopes that name details."""

import functools
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import coldbridge as cb
from coldbridge.formats.detail.envelopes.solved import solved_detail
from coldbridge.formats.detail.u_file import UFile
from coldbridge.reporting.schedule import envelope_blocks

EXAMPLES = Path(__file__).parents[3] / "examples"
HOUSE = EXAMPLES / "house"
WALL_U = 1 / (0.17 + 0.015 / 0.4 + 0.25 / 0.77 + 0.2 / 0.036)
EDGE = "edge_insulation = [{ orientation = 'vertical', extent = 0.8, thickness = 0.12, material = 'xps' }]"
FLOOR = "[floors.g]\narea = 80\nperimeter = 36\nwall_thickness = 0.465\nfloor_resistance = 'floor'\n"
LENGTHS = {"plinth": 36, "corner": 25.28, "floor-edge": 30, "balcony": 6, "parapet": 36}
LENGTHS |= {"lintel": 19.5, "jamb": 36.4, "sill": 19.5}


@functools.cache
def single(file):
    return cb.solve(cb.read(file), tolerance=1e-2)


def junction(name):
    return HOUSE / "junctions" / f"{name}.toml"


def summed(file):
    opened = UFile(file)
    return opened.values({each: solved_detail(single(each.resolve())) for each in opened.details})


@pytest.fixture
def envelope(tmp_path):
    def work(items, more="", dimensions="external"):
        head = f"format = 1\ncommon = '{HOUSE / 'common.toml'}'\n[envelopes.e]\ndimensions = '{dimensions}'\n"
        (tmp_path / "e.toml").write_text(f"{head}{items}\n{more}", "utf-8")
        return summed(tmp_path / "e.toml").results["envelopes"]["e"]

    return work


def lines(*files):
    return "lines = [" + ", ".join(f"{{ detail = '{file}', length = 10 }}" for file in files) + "]\n"


def test_the_house_is_the_sum_of_single_solves():
    house = summed(HOUSE / "house.toml").to_dict()["envelopes"]["house"]
    results = {name: single(junction(name).resolve()) for name in LENGTHS}
    for end in ("value", "lower", "upper"):
        expected = sum(getattr(results[name].psi.external, end) * length for name, length in LENGTHS.items()) + 0.12
        assert house["H_TB"][end] == pytest.approx(expected, rel=1e-12)
        assert house["H_TB_per_area"][end] == pytest.approx(expected / 387.52, rel=1e-12)
    assert house["H_TB"]["lower"] < 8.435 < house["H_TB"]["upper"]  # Our own value, at the default tolerance.
    assert sum(item.get("share", 0) for item in house["items"]) == pytest.approx(1)
    assert (house["f_rsi"], house["coldest_junction"]) == (min(result.f_rsi for result in results.values()), "Plinth")
    assert (house["check"]["passed"], house["warnings"]) == (True, [])


def test_each_envelope_takes_its_own_system(envelope):
    psi = single(junction("corner").resolve()).psi
    for system in ("internal", "external"):
        assert envelope(lines(junction("corner")), dimensions=system)["H_TB"]["value"] == 10 * psi[system]


def test_the_path_through_an_unheated_space_counts(envelope, tmp_path):
    (file := tmp_path / "garage.toml").write_text(
        f"format = 1\ncommon = '{HOUSE / 'common.toml'}'\n"
        "environments.garage = { kind = 'unheated', temperature = 0 }\n"
        "junction = { type = 'intermediate-floor', wall = 'wall', slab = 'slab' }\n"
        "regions = [{ fill = 'garage', box = [[0, -1.395], [1.395, 0]] }]"
    )
    result = single(file)
    assert abs(result.effective.psi.external - result.psi.external) > 0.01
    assert envelope(lines(file))["H_TB"]["value"] == 10 * result.effective.psi.external


def drawn(file, text):
    file.write_text(f"format = 1\ncommon = '{HOUSE / 'common.toml'}'\n{text}")
    return file


def test_an_area_is_weighted_as_the_detail_is(envelope, tmp_path):
    """The wall's upper half faces a porch at 0 °C, between 20 °C and -20 °C: b = 0.5 exactly."""
    file = drawn(
        tmp_path / "porch.toml",
        "environments.porch = { kind = 'unheated', temperature = 0 }\n"
        "junction = { type = 'balcony', wall = 'wall', slab = 'slab' }\n"
        "regions = [{ fill = 'porch', box = [[-3, 0.2], [-0.465, 1.675]] }]",
    )
    side = "[constructions.side]\noutside = 'unheated'\nlayers = [['plaster', 0.015], ['brick', 0.25], ['eps', 0.2]]\n"
    u = 1 / (1 / WALL_U + 0.09)

    def with_side(area, more=""):
        found = envelope(f"areas = [{{ u = 'wall', area = 9 }}, {{ area = 8, {area} }}]\n{lines(file)}", side + more)
        return found, [each.code for each in found["warnings"] + found["notes"]]

    found, codes = with_side("u = 'side', b = 0.5")
    assert (codes, found["items"][2]["weights"]) == ([], {"porch": 0.5})
    assert found["H_D"] == pytest.approx(9 * WALL_U + 4 * u + found["H_TB"]["value"])
    assert with_side(f"u = {u / 2}")[1] == []
    assert with_side("u = 'side', b = '50 %'")[0]["H_D"] == found["H_D"]
    assert found["check"]["passed"] and not with_side("u = 'side'")[0]["check"]["passed"]
    assert with_side("u = 'side'")[1] == with_side(f"u = {u}, b = 0.8")[1] == ["schedule.other_b"]
    space = "[unheated_spaces.s]\ninner = 'E'\nouter = 9\nvolume = 9\nair_changes = 1"
    assert with_side("u = 'side', b = 0.5", space)[1] == ["schedule.weighted_twice"] * 2
    with pytest.raises(cb.InputError, match="factor b"):
        with_side("u = 'side', b = 80")


def test_the_wall_of_a_heated_basement_counts_once(envelope, tmp_path):
    file = drawn(tmp_path / "b.toml", "junction = { type = 'basement', wall = 'wall', floor = 'floor', depth = 1 }")
    floor = f"{FLOOR}type = 'basement'\ndepth = 1\nwall_resistance = 'wall'"
    found = envelope(f"areas = [{{ u = 'wall', area = 9 }}, {{ u = 'g', area = 116 }}]\n{lines(file)}", floor)
    assert (found["H_TB"]["value"], found["warnings"]) == (10 * single(file).ground.psi_by_option_a.external, [])
    assert found["notes"][-1].code == "schedule.by_option_a"
    alone = envelope(lines(file))
    assert alone["H_TB"]["value"] == 10 * single(file).psi.external
    assert [each.code for each in alone["warnings"]] == ["schedule.basement_wall"]
    with pytest.raises(cb.InputError, match="116 m²"):
        envelope("areas = [{ u = 'g', area = 80 }]", floor)


SLAB = f"{FLOOR}type = 'slab'\n"
CELLAR = f"{FLOOR}type = 'basement'\nwall_resistance = 'wall'\n"
COLD_CELLAR = f"{CELLAR}depth = 2\nheated = 0\ndeck_u = 'floor'\nheight = 0.4\nwall_u = 1\nvolume = 160"


@pytest.mark.parametrize(
    ("area", "floor", "codes"),
    [
        ("area = 80", SLAB, []),
        ("area = 80, b = 0.6", SLAB, ["schedule.weighted_floor"]),
        ("area = 80", f"{SLAB}soil = 'rock'", ["schedule.other_soil"]),
        ("area = 152", f"{CELLAR}depth = 2", ["schedule.other_kind_of_floor"]),
        ("area = 90.8", f"{CELLAR}depth = 0.3", []),
        ("area = 80", COLD_CELLAR, ["schedule.other_kind_of_floor"]),
    ],
)
def test_a_plinth_needs_its_own_floor(envelope, area, floor, codes):
    found = envelope(f"areas = [{{ u = 'wall', area = 9 }}, {{ u = 'g', {area} }}]\n{lines(junction('plinth'))}", floor)
    assert [each.code for each in found["warnings"]] == codes
    assert found["check"]["passed"] == (not codes)


@pytest.mark.parametrize(
    ("kind", "own"), [("'suspended-floor'", COLD_CELLAR), ("'basement', depth = 1", f"{CELLAR}depth = 2")]
)
def test_other_junctions_on_the_ground_are_not_those_of_a_slab(envelope, tmp_path, kind, own):
    file = drawn(tmp_path / "g.toml", f"junction = {{ type = {kind}, wall = 'wall', floor = 'floor' }}")
    items = f"areas = [{{ u = 'wall', area = 9 }}, {{ u = 'g', area = 152 }}]\n{lines(file)}"
    for floor, other in ((SLAB, True), (own, False)):
        assert ("schedule.other_kind_of_floor" in [each.code for each in envelope(items, floor)["warnings"]]) is other


def test_millimetres_in_a_file_of_metres(envelope):
    corner, given = f"detail = '{junction('corner')}'", "psi = 0.1, dimensions = 'external'"

    def codes(line, length, area=None):
        areas = f"{{ u = 'wall', area = {area} }}" if area else ""
        found = envelope(f"areas = [{areas}]\nlines = [{{ {line}, length = {length} }}]")
        return [each.code for each in found["warnings"]]

    with pytest.raises(cb.InputError) as caught:
        codes(corner, 25300, area=400)
    assert (caught.value.code, caught.value.at.key) == ("schedule.too_long", "envelopes.e.lines[1].length")
    assert codes(given, 25300, area=400) == codes(corner, 25300) == ["schedule.too_long"]
    assert codes(corner, 25300, area=9000) == codes(corner, 900, area=1) == codes(corner, 2500) == []


def test_the_psi_of_a_floor_is_not_dropped_in_silence(envelope):
    (warning,) = envelope("areas = [{ u = 'g', area = 80 }]", f"{FLOOR}type = 'slab'\npsi = 0.1")["warnings"]
    assert (warning.code, warning.fields["H"]) == ("schedule.psi_left_out", pytest.approx(3.6))


def test_what_a_detail_replaces_is_told_in_the_schedule(envelope, tmp_path):
    file = drawn(tmp_path / "c.toml", "materials.eps = 0.04\njunction = { type = 'outer-corner', wall = 'wall' }")
    assert [each.fields["note"].code for each in envelope(lines(file))["notes"]] == ["common.own_material"]


def test_a_building_lists_only_the_common_constructions_that_it_uses():
    assert list(summed(HOUSE / "house.toml").results["constructions"]) == ["wall", "roof", "floor"]


def test_a_failed_detail_is_named(envelope, tmp_path):
    text = junction("corner").read_text().replace("../", f"{HOUSE.as_posix()}/")
    (strict := tmp_path / "strict.toml").write_text(f"requirements = [0.99]\n{text}")
    check = (found := envelope(lines(strict)))["check"]
    assert (check["passed"], found["sound"], check["message"].code) == (False, True, "schedule.missed")
    assert check["message"].fields["junction"] == "Outer corner"


@pytest.mark.parametrize(
    ("areas", "more", "codes"),
    [
        ("{ u = 'wall', area = 9 }", "", []),
        ("{ u = 0.16, area = 9 }", "", []),
        ("{ u = 0.18, area = 9 }", "", ["schedule.uncounted_u"]),
        ("{ u = 'roof', area = 9 }", "", ["schedule.uncounted_u"]),
        ("{ u = 'wall', area = 9 }", "[materials]\neps = 0.031", ["schedule.other_u"]),
        (
            "{ u = 'wall', area = 9 }, { u = 'shed', area = 9 }",
            f"[materials]\neps = 0.031\nx = {0.1 / (1 / WALL_U - 0.17)}\n[constructions.shed]\nlayers = [['x', 0.1]]",
            ["schedule.other_u"],
        ),
        (
            "{ u = 'w', area = 9 }",
            "[constructions.w]\nlayers = [['plaster', 0.015], ['brick', 0.25], ['eps', 0.2]]\n"
            "anchors = { count = 6, chi = 0.008 }",
            ["schedule.corrections"],
        ),
    ],
)
def test_another_u_than_the_envelope_counts(envelope, areas, more, codes):
    found = envelope(f"areas = [{areas}]\n{lines(junction('jamb'))}", more)
    assert [each.code for each in found["warnings"] + found["notes"]] == codes
    assert all(each.fields["u"] == pytest.approx(WALL_U) for each in found["warnings"])
    assert found["check"]["passed"] == (not found["warnings"])


def test_a_u_that_is_little_off_only_warns(envelope):
    found = envelope(f"areas = [{{ u = {1.03 * WALL_U}, area = 9 }}]\n{lines(junction('jamb'))}")
    assert found["check"]["passed"] and [each.code for each in found["warnings"]] == ["schedule.uncounted_u"]


def test_a_sum_with_another_u_is_not_to_be_used(envelope, tmp_path):
    found = envelope(f"areas = [{{ u = 0.2, area = 9 }}]\n{lines(junction('corner'))}")
    assert found["check"]["message"].fields["names"] == "Outer corner" and found["sound"]
    assert [*envelope_blocks(found)][-1].code == "schedule.unsound_total"
    values = summed(tmp_path / "e.toml")
    assert not values.passed
    cb.report(values, tmp_path / "e.html")
    assert "Do not use these values" in (tmp_path / "e.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("kind", "datum", "code", "level"),
    [
        ("'suspended-floor'", "ground", "schedule.walls_from_ground", 0.76),  # exact, as all are: the drawn heights
        ("'suspended-floor'", "underside", "schedule.walls_from_underside", 0.36),
        ("'basement', depth = 1", "underside", "schedule.walls_above_ground", 1),
    ],
)
def test_the_schedule_says_where_wall_areas_start(envelope, tmp_path, kind, datum, code, level):
    text = f"junction = {{ type = {kind}, wall = 'wall', floor = 'floor' }}\nground.external_datum = '{datum}'"
    items = lines(drawn(tmp_path / "g.toml", text))
    (note,) = envelope(items)["notes"]
    assert note.code == code and note.fields.get("drop", note.fields.get("rise")) == pytest.approx(level)
    assert envelope(items, dimensions="internal")["notes"] == []


@pytest.mark.parametrize(
    ("u", "floor", "codes"),
    [
        ("g", "floor_resistance = 4.3", []),
        ("g", "floor_resistance = 3", ["schedule.other_floor"]),
        ("g", "floor_resistance = 'floor'\npsi = 0.1", ["schedule.psi_twice"]),
        ("g", f"floor_resistance = 'floor'\n{EDGE}", ["schedule.other_edge"]),
        ("floor", "floor_resistance = 'floor'", ["schedule.floor_without_soil"]),
    ],
)
def test_a_floor_is_compared_by_its_layers(envelope, u, floor, codes):
    areas = f"areas = [{{ u = 'wall', area = 9 }}, {{ u = '{u}', area = 30 }}]\n"
    more = f"[floors.g]\ntype = 'slab'\narea = 30\nperimeter = 22\nwall_thickness = 0.4\n{floor}"
    assert [each.code for each in envelope(areas + lines(junction("plinth")), more)["warnings"]] == codes


@pytest.mark.parametrize(
    ("items", "code", "key"),
    [
        ("lines = [{ length = 1 }]", "schedule.no_source", "lines[1]"),
        ("points = [{ chi = 1, detail = 'a' }]", "schedule.two_sources", "points[1]"),
        (lines("absent.toml"), "file.missing", "lines[1].detail"),
        (f"points = [{{ detail = '{junction('corner')}' }}]", "schedule.is_line", "points[1]"),
    ],
)
def test_refusals(envelope, items, code, key):
    with pytest.raises(cb.InputError) as caught:
        envelope(items)
    assert (caught.value.code, caught.value.at.key, caught.value.at.line) == (code, f"envelopes.e.{key}", 5)


def test_a_detail_without_a_value_leaves_no_sum():
    opened, solved = UFile(HOUSE / "house.toml"), solved_detail(single(junction("corner").resolve()))
    with pytest.raises(cb.InputError) as caught:
        opened.values(dict.fromkeys(opened.details, replace(solved, values=replace(solved.values, external=None))))
    assert caught.value.code == "schedule.no_value"


def test_scripted_bridges_keep_their_bounds():
    parts = cb.elements
    line = parts.LinearBridge(cb.Bounded(-0.05, -0.06, -0.04), 10, dimensions="external")
    found = parts.Envelope([parts.Area(0.2, 50), line, parts.PointBridge(0.25, 2)], dimensions="external")
    assert (found.H_TB, found.H_TB.lower, found.H_TB.upper) == pytest.approx((0, -0.1, 0.1))
    assert [item.get("share") for item in found.to_dict()["items"]] == [None] * 3


def test_a_file_without_details_loads_no_solver():
    script = (
        f"import sys; from coldbridge.plugin.cli import cli; cli(['u', {str(EXAMPLES / 'u-values.toml')!r}], "
        "standalone_mode=False); sys.exit(any(name in sys.modules for name in ('coldbridge.fem', 'coldbridge.sweeps')))"
    )
    assert subprocess.run([sys.executable, "-X", "utf8", "-c", script], capture_output=True).returncode == 0

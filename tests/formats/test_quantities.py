"""Numbers with units, in files and tables. Imperial factors are those of NIST SP 811; all else is exact."""

import random
import tomllib
from contextlib import suppress
from pathlib import Path

import pytest
import tomlkit
from parts import read_u_values
from pytest import approx

import coldbridge as cb
from coldbridge.formats import quantities as q
from coldbridge.formats.detail.document import Document, load
from coldbridge.plugin.editor.editing.outline import marks_of

EXAMPLES = Path(__file__).parents[2] / "examples"
MM = q.length_in("mm")
WALL = """format = 1
unit = "mm"
[materials]
eps = {eps}
[environments]
inside = {{ kind = "internal", temperature = {room} }}
outside = {{ kind = "external", temperature = 0 }}
[[regions]]
fill = "outside"
box = [[-500, 0], [0, 2000]]
[[regions]]
fill = "inside"
box = [[0, 0], [500, "2 m"]]
[[regions]]
fill = "eps"
box = [["-6 in", 0], [0, "200 cm"]]
"""


def wall(folder, eps="0.036", room="20"):
    (folder / "wall.toml").write_text(WALL.format(eps=eps, room=room), "utf-8")
    return cb.read(folder / "wall.toml")


@pytest.mark.parametrize(
    ("quantity", "value", "texts"),
    [
        (q.CONDUCTIVITY, 0.036, "0.036 W/mK|0,036W/(m·K)|36 mW/m.K|0.036 w/m/k|0.036 W m⁻¹ K⁻¹|3.6e-2 W/m°C|.036 W/Km"),
        (q.CONDUCTIVITY, 0.1442279, "1 Btu·in/(h·ft²·°F)|1 BTU-in/hr-ft2-F|1 Btu in/(hr sq ft degF)"),
        (q.CONDUCTIVITY, 1.730735, "1 Btu/(h ft °F)|1 Btu/hr/ft/F"),
        (q.U_VALUE, 5.678263, "1 Btu/h·ft^2·F|5.678263 W/m²K"),
        (q.RESISTANCE, 0.1761102, "1 h·ft²·°F/Btu|0.1761102 m2K/W|0.1761102 (m²·K)/W"),
        (q.TEMPERATURE, -20, "-4 °F|−4F|-20℃|253.15 K|-20 deg C|-20 ºC|－２０℃|-20"),
        (q.Quantity("K", "°F"), 10, "18 °F|10 °C|10 K"),
        (q.DENSITY, 16.01846, "1 lb/ft³|1 pcf|0.01601846 g/cm3"),
        (q.SPECIFIC_HEAT, 4186.8, "1 Btu/lb°F|4.1868 kJ/kgK"),
        (MM, 88.9, '3.5 in|3 1/2"|3-1/2 in|3½″|8,89 cm|88.9\xa0mm'),
        (MM, -1676.4, "-5' 6\"|-5'-6\"|-5 ft 6 in|-5.5 ft"),
        (q.Quantity("1/h", "ACH"), 0.5, "0.5 1/h|0.5/h|0.5 h-1|0.5 ACH|0.5 per h"),
        (q.SHARE, 0.5, "50 %|0.5"),
    ],
)
def test_spellings(quantity, value, texts):
    assert [quantity.read(text) for text in texts.split("|")] == approx([value] * (texts.count("|") + 1), rel=1e-6)


@pytest.mark.parametrize(
    ("quantity", "texts"),
    [
        (q.CONDUCTIVITY, "0.036 W/m2K|0.25 Btu/(h ft2 F)|0.036 mK/W|0.036 watts|W/mK"),
        (q.RESISTANCE, "R-19"),
        (q.TEMPERATURE, "70°|70 mK|70 °F %"),
        (MM, "1,500 mm|2'1|1m1|2 1/2 mm|1/0 in|5 kg|1/2"),
    ],
)
def test_what_could_be_misread_is_refused(quantity, texts):
    for text in texts.split("|"):
        with pytest.raises(cb.InputError):
            quantity.read(text)


def test_a_detail_in_mixed_units(tmp_path):
    result = cb.solve(wall(tmp_path, '"36 mW/mK"', '"68 °F"'))
    assert result.L == approx(2 / (0.17 + 0.1524 / 0.036)) and result.passed and not result.notes
    assert {air.temperature for air in result.detail.environments} == {0, 20}
    with pytest.raises(cb.InputError, match=r"line 4, materials.eps: .*W/\(m·K\)"):
        wall(tmp_path, '"0.3 W/m2K"')


@pytest.mark.parametrize(
    ("given", "line", "remedy"),
    [({"room": "70"}, 6, "70 °F"), ({"room": "293"}, 6, "293 K"), ({"eps": "36"}, 4, "36 mW/(m·K)")],
)
def test_an_implausible_bare_number_fails_a_check(tmp_path, given, line, remedy):
    result = cb.solve(wall(tmp_path, **given))
    check = result.checks["boundaries"]
    assert not check.passed and f'"{remedy}"' in check.message and f"line {line}," in check.message
    assert remedy in result._repr_html_() and remedy in str(result.to_dict()["messages"])


def test_a_sauna_passes_with_its_unit_and_an_unusual_density_is_noted(tmp_path):
    result = cb.solve(wall(tmp_path, "{ conductivity = 0.036, density = 0.02 }", '"70 °C"'))
    assert result.passed and [(note.code, note.at.line) for note in result.notes] == [("unit.unusual", 4)]


def test_a_building_and_a_junction_take_units(tmp_path):
    file = tmp_path / "house.toml"
    file.write_text("""format = 1
        unit = "cm"
        materials = { eps = "0.04 W/mK" }
        constructions."20 cm" = { layers = [["eps", "200 mm"]], r_si = "0.1 m2K/W", limit = "0.2 W/m2K" }
        junction = { type = "outer-corner", wall = "20 cm" }
        [envelopes.house]
        dimensions = "external"
        areas = [{ u = "20 cm", area = "10 m2" }, { u = "1 Btu/(h ft2 F)", area = "100 ft2" }]
        lines = [{ psi = "50 mW/mK", length = "4 m", dimensions = "external" }]
        points = [{ chi = "0.01 W/K", count = 3 }]""")
    expected = 10 / 5.14 + 5.678263 * 9.290304 + 0.2 + 0.03
    assert read_u_values(file).results["envelopes"]["house"]["H_D"] == approx(expected, rel=1e-6)
    data = tomllib.loads((EXAMPLES / "junction.toml").read_text("utf-8"))
    shapes = []
    for projection in (1200, "1.2 m"):
        data["junction"]["projection"] = projection
        file.write_text(tomlkit.dumps(data), "utf-8")
        shapes.append([region.shape for region in cb.read(file).regions])
    assert shapes[0] == shapes[1]
    data["junction"]["projection"] = 10**400
    file.write_text(tomlkit.dumps(data), "utf-8")
    with pytest.raises(cb.InputError, match="projection"):
        cb.read(file)


def test_every_length_of_the_examples_may_carry_its_unit():
    def typed(value, key=""):
        if isinstance(value, dict):
            return {name: typed(inner, key if key in ("parts", "probes") else name) for name, inner in value.items()}
        if isinstance(value, list):
            return [typed(inner, key) for inner in value]
        lengths = ("box", "polygon", "line", "thickness", "layers", "air", "perimeter", "length", "probes", "level")
        return f"{value / 10} cm" if key in lengths and isinstance(value, int | float) else value

    for name in ("balcony.toml", "ground-floor.toml", "u-values.toml"):
        data = tomllib.loads((EXAMPLES / name).read_text("utf-8"))
        plain, changed = (Document(EXAMPLES / name, "", each).validated() for each in (data, typed(data)))
        assert typed(data) != data and plain == changed


def test_a_table_takes_units_in_headings_and_cells_and_skips_its_total(tmp_path):
    rows = "Name;λ [mW/(m·K)];Density (lb/ft³)\nfoam;31;1-2\nboard;0,13 W/mK;500 kg/m3\nTotal board;40;\nTotal:;161;\n"
    (tmp_path / "own.csv").write_text(rows, "utf-8")
    foam, board, last = table = cb.elements.read_materials(tmp_path / "own.csv")
    assert (foam.conductivity, foam.density.low, foam.density.high) == approx((0.031, 16.01846, 32.03693))
    assert (board.conductivity, board.density.value, last.name) == (0.13, 500, "Total board")
    assert [(note.code, note.at.line) for note in table.notes] == [("table.total_skipped", 5)]


def test_shift_jis_is_read_and_other_two_byte_code_pages_are_named(tmp_path):
    file, text = tmp_path / "wall.toml", WALL.format(eps=0.036, room=20)
    file.write_text(f'name = "ソフトな壁の表"\n{text}', "cp932")
    assert cb.read(file).name == "ソフトな壁の表"
    for encoding in ("cp932", "cp950"):
        file.write_text(f'name = "{"表" if encoding == "cp932" else "功"}"\n{text}', encoding)
        with pytest.raises(cb.InputError, match="not UTF-8"):
            cb.read(file)


def test_full_width_signs_are_read_and_a_null_character_is_placed(tmp_path):
    assert wall(tmp_path, '"０．０４"').regions[2].fill.conductivity == 0.04
    (tmp_path / "own.csv").write_text("name,conductivity\nwo\0ol,0.04\n", "utf-8")
    with pytest.raises(cb.InputError, match="line 2 holds a null"):
        cb.elements.read_materials(tmp_path / "own.csv")


def test_the_editor_draws_lengths_with_units_where_they_are_solved():
    marks = marks_of(tomllib.loads(WALL.format(eps=0.036, room=20)))
    assert marks["regions"][2]["rings"] == [[[-152.4, 0], [0, 0], [0, 2000], [-152.4, 2000]]]


def test_any_text_for_a_quantity_is_read_or_refused(tmp_path):
    parts = [*"0159 ./,-^()'\"°²½%e", "1e999", "W", "mK", "in", "ft", "F", "Btu", "h", "W/mK", " °C", "⁻¹"]
    dice, read = random.Random(19), 0
    for _ in range(200):
        text = tomlkit.string("2" + "".join(dice.choices(parts, k=dice.randint(0, 4)))).as_string()
        with suppress(cb.InputError):
            read += bool(wall(tmp_path, **{dice.choice(["eps", "room"]): text}))
    assert 20 < read < 180


def test_no_number_of_the_examples_is_doubted():
    documents = [load(file) for file in EXAMPLES.rglob("*.toml")]
    assert documents and [note for each in documents for note in each.notes_on(each.validated())] == []

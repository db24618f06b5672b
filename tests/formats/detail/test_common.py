"""The common file of materials and constructions."""

import pytest
from parts import read_u_values

import coldbridge as cb
from coldbridge.reporting.report.record import fingerprint
from coldbridge.sweeps.run import prepare
from coldbridge.sweeps.variants import from_python

WALL = '[materials]\nbrick = 0.77\neps = 0.036\n[constructions.wall]\nlayers = [["brick", 250], ["eps", 150]]\n'
COMMON = f'format = 1\nunit = "mm"\n{WALL}'
CORNER = '[junction]\ntype = "outer-corner"\nwall = "wall"\nangle = 90\n'


@pytest.fixture
def files(tmp_path):
    def write(own="", common=COMMON):
        (tmp_path / "shared").mkdir(exist_ok=True)
        (tmp_path / "shared" / "common.toml").write_text(common, "utf-8")
        (tmp_path / "a.toml").write_text(f"format = 1\ncommon = 'shared\\common.toml'\n{own}", "utf-8")
        return tmp_path / "a.toml"

    return write


def exact_u(insulation):
    return 1 / (0.17 + 0.25 / 0.77 + 0.15 / insulation)


def test_a_detail_in_metres_is_the_same_as_with_the_tables_in_it(files, tmp_path):
    (tmp_path / "whole.toml").write_text(COMMON + CORNER)
    detail = cb.read(files(CORNER))
    assert detail.regions == cb.read(tmp_path / "whole.toml").regions
    assert [source.name for source in detail.sources] == ["a.toml", "common.toml"]


@pytest.mark.parametrize("name", ["eps", "EPS"])
def test_an_own_material_reaches_the_common_constructions_with_a_note(files, name):
    values = read_u_values(files(f"[materials]\n{name} = 0.031"))
    assert values.results["constructions"]["wall"]["U"] == pytest.approx(exact_u(0.031))
    assert [note.code for note in values.notes] == ["common.own_material"]


def test_an_own_construction_wins_and_a_common_one_keeps_its_limit(files):
    assert not read_u_values(files(common=COMMON + "limit = 0.2")).passed
    values = read_u_values(files('[constructions.wall]\nlayers = [["brick", 0.25]]', COMMON + "limit = 0.2"))
    assert values.results["constructions"]["wall"]["U"] == pytest.approx(1 / (0.17 + 0.25 / 0.77))
    assert (values.passed, [note.code for note in values.notes]) == (True, ["common.own_construction"])


def test_its_tables_of_materials_lie_beside_it(files, tmp_path):
    file = files(common=COMMON.replace("eps = 0.036", "eps = 'Foam X'").replace("[m", "material_tables = 'm.csv'\n[m"))
    (tmp_path / "shared" / "m.csv").write_text("name,conductivity\nFoam X,0.025\n")
    assert read_u_values(file).results["constructions"]["wall"]["U"] == pytest.approx(exact_u(0.025))


def test_sweeps_and_reports_see_a_change_in_it(files):
    def marks(common):
        file = files(CORNER, common)
        source, _ = prepare(file, from_python({"junction.angle": [90]}))
        return source.stamp, fingerprint(cb.read(file))

    before, after = marks(COMMON), marks(COMMON.replace("0.036", "0.031"))
    assert marks(COMMON) == before
    assert before[0] != after[0]
    assert before[1] != after[1]


@pytest.mark.parametrize(
    ("common", "code", "place"),
    [
        (COMMON.replace("0.77", "-1"), "value.not_positive", "common.toml, line 4, materials.brick"),
        (COMMON.replace('["eps"', '["esp"'), "detail_file.unknown_material", "line 7, constructions.wall.layers[2]"),
        (f"common = 'common.toml'\n{COMMON}", "common.nested", "common.toml, line 1"),
        (f"requirements = [0.72]\n{COMMON}", "common.not_shared", "common.toml, line 1"),
        ("format = 1", "common.empty", "common.toml"),
    ],
)
def test_a_fault_is_placed_in_both_files(files, common, code, place):
    with pytest.raises(cb.InputError) as caught:
        cb.read(files(CORNER, common))
    assert (caught.value.code, caught.value.at.key, caught.value.at.line) == (code, "common", 2)
    assert place in str(caught.value)

"""DWG files, written by ezdwg. Expected areas are exact."""

import math
import struct

import ezdwg
import ezdxf
import pytest
import shapely

import coldbridge as cb
from coldbridge._base import extras
from coldbridge.formats.cad.content import Request
from coldbridge.formats.cad.importing import read_content
from coldbridge.formats.cad.readers.dwg_records import add_boundaries, pattern_name
from coldbridge.formats.cad.readers.dxf_entities import trace

BRICK = cb.Material("brick", 0.77)
SQUARE = [(0, 0), (100, 0), (100, 100), (0, 100)]


def drawing(unit=4):
    made = ezdwg.new()
    made.header["insunits"] = unit
    made.layers["brick"] = {"color_index": 1}
    return made


def saved(made, folder):
    made.save(str(folder / "a.dwg"))
    return folder / "a.dwg"


def solid_of(file, **options):
    return shapely.union_all([region.shape for region in cb.cad.read(file, {"brick": BRICK}, **options).regions])


def test_a_block_is_drawn_only_where_it_is_placed_from_its_base_point_and_in_the_files_unit(tmp_path):
    made = drawing()
    made.blocks.new("unit", base_point=(100, 0, 0)).add_lwpolyline(SQUARE, closed=True)
    made.modelspace().add_blockref("unit", (1000, 500), scale=(2, 1, 1), layer="brick")
    assert solid_of(saved(made, tmp_path)).bounds == pytest.approx((0.8, 0.5, 1.0, 0.6))


@pytest.mark.usefixtures("same_process")
def test_hatches_solids_and_mirrored_arcs_keep_their_shapes(tmp_path):
    made = drawing()
    space = made.modelspace()
    space.add_hatch([SQUARE, [(20, 20), (40, 20), (40, 40), (20, 40)]], layer="brick")
    space.add_solid([(100, 0, 0), (200, 0, 0), (100, 100, 0), (200, 100, 0)], layer="brick")
    space.add_circle((300, 50), 50, layer="brick", extrusion=(0, 0, -1))
    solid = solid_of(saved(made, tmp_path))
    assert solid.area == pytest.approx(0.02 - 0.0004 + math.pi * 0.05**2, rel=1e-3)
    assert solid.bounds[0] == pytest.approx(-0.35, abs=1e-4)


@pytest.mark.usefixtures("same_process")
def test_a_drawing_without_a_unit_is_refused_by_its_own_name(tmp_path):
    made = drawing(unit=0)
    made.modelspace().add_lwpolyline(SQUARE, closed=True, layer="brick")
    with pytest.raises(cb.InputError, match=r"a\.dwg does not say its unit"):
        solid_of(saved(made, tmp_path))


@pytest.mark.usefixtures("same_process")
def test_what_was_not_decoded_is_refused_by_its_layer(tmp_path, monkeypatch):
    made = drawing()
    made.modelspace().add_lwpolyline(SQUARE, closed=True, layer="brick")
    made.modelspace().add_circle((50, 50), 10, layer="brick")
    query = ezdwg.Layout.query
    file = saved(made, tmp_path)
    monkeypatch.setattr(ezdwg.Layout, "query", lambda self: (e for e in query(self) if e.dxftype != "CIRCLE"))
    with pytest.raises(cb.InputError, match=r'"brick".*CIRCLE object that could not be decoded'):
        solid_of(file)


def test_a_clockwise_edge_of_a_hatch_is_read_from_the_record():
    def bits(data):
        return "".join(f"{byte:08b}" for byte in data)

    def reals(*values):
        return bits(struct.pack(f"<{len(values)}d", *values))

    # A quarter disc: up from the centre, clockwise to (10, 0), and back.
    arc = bits([2]) + reals(0, 0) + "".join("00" + reals(v) for v in (10, 1.5 * math.pi, 2 * math.pi)) + "0"
    edges = bits([1]) + reals(0, 0, 0, 10) + arc + bits([1]) + reals(10, 0, 0, 0)
    text = "101" + "01" + bits([1]) + "01" + bits([1]) + "01" + bits([3]) + edges + "10" + "10"
    text += "01" + bits([6]) + bits("ANSI32".encode("utf-16-le"))
    record = int(text + "0" * (-len(text) % 8), 2).to_bytes(-(-len(text) // 8))
    hatch = ezdxf.new().modelspace().add_hatch()
    assert add_boundaries(hatch, record, [[(0, 0)]], "AC1027")
    assert shapely.Polygon(trace(hatch, 1e-4).paths[0]).area == pytest.approx(25 * math.pi, rel=1e-4)
    assert pattern_name(record) == "ANSI32"
    assert not add_boundaries(hatch, record, [[(5, 5)]], "AC1027")


@pytest.mark.usefixtures("same_process")
@pytest.mark.parametrize(("data", "code"), [(b"hello", "dwg.not_dwg"), (b"AC1009\0\0", "dwg.unknown_version")])
def test_other_files_are_refused(tmp_path, data, code):
    (tmp_path / "a.dwg").write_bytes(data)
    with pytest.raises(cb.InputError) as caught:
        read_content(tmp_path / "a.dwg", Request())
    assert caught.value.code == code


def test_a_truncated_file_ends_in_a_message(tmp_path):
    made = drawing()
    made.modelspace().add_lwpolyline(SQUARE, closed=True, layer="brick")
    file = saved(made, tmp_path)
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    with pytest.raises(cb.InputError, match=r"a\.dwg"):
        solid_of(file)


@pytest.mark.parametrize("extra", ["dwg", "ifc", "pdf"])
def test_a_missing_extra_is_named_with_the_command_that_installs_it(tmp_path, monkeypatch, extra):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    (file := tmp_path / f"a.{extra}").write_bytes(b"")
    with pytest.raises(cb.InputError, match=rf'pip install (-e )?".*[/\\].*\[{extra}\]"'):
        cb.cad.read(file)

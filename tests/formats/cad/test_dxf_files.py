"""DXF files as they come: versions, encodings, units, damage and limits."""

import re

import pytest
from formats.cad.samples import BRICK, EPS, FILLS, Sheet, air, areas, box, notes

import coldbridge as cb

WALL = {"eps": 100_000, "brick": 250_000}
POLISH = {"*CEGŁA": BRICK, "Izolacja ściany": EPS}


def polish(folder, version, encoding="cp1250"):
    sheet = Sheet(folder, version)
    sheet.document.encoding = encoding
    sheet.lines("Izolacja ściany", box(0, 0, 100, 1000.0))
    sheet.lines("Mur cegła", box(100, 0, 350, 1000))
    return sheet


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2007", "R2018"])
def test_versions(tmp_path, version, form):
    assert areas(cb.cad.read(polish(tmp_path, version).save(fmt=form), POLISH, unit="mm")) == pytest.approx(WALL)


def test_hidden_entities_are_left_out_with_a_note(tmp_path):
    sheet = polish(tmp_path, "R2018")
    sheet.outline("Defpoints", box(0, 0, 900, 900))
    sheet.outline("Mur cegła", box(400, 0, 500, 100), invisible=1)
    detail = cb.cad.read(sheet.save(), POLISH)
    assert areas(detail) == pytest.approx(WALL) and "Defpoints were left out: 2." in notes(detail)


def test_escaped_letters(tmp_path):
    path = polish(tmp_path, "R2000", "cp1252").save()
    assert b"\\U+" in path.read_bytes()
    assert areas(cb.cad.read(path, POLISH)) == pytest.approx(WALL)


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("utf-8"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode("cp1250"),
        lambda text: text.replace("\n", "\r").encode("cp1250"),
        lambda text: text.replace("\n", "  \n").encode("cp1250"),
        lambda text: ("\n\n999\nmade by hand\n" + text + "\n\n\x1a").encode("cp1250"),
        lambda text: text.replace("ANSI_1250", "dos852").encode("cp852"),
        lambda text: re.sub(r"(?m)^(-?\d+)\.(\d+)$", r"\1,\2", text).encode("cp1250"),
        lambda text: ("0\nSECTION\n2\n" + text[text.index("ENTITIES") :]).encode("cp1250"),
    ],
)
def test_as_people_save_them(tmp_path, resave):
    text = polish(tmp_path, "R12").save().read_text("cp1250")
    path = tmp_path / "ściana 1.DXF"
    path.write_bytes(resave(text))
    assert areas(cb.cad.read(path, POLISH, unit="mm")) == pytest.approx(WALL)


@pytest.mark.parametrize(("code", "size"), [(4, 1), (5, 10), (6, 1000), (1, 25.4), (14, 100)])
def test_the_declared_unit(tmp_path, code, size):
    sheet = Sheet(tmp_path, units=code)
    sheet.outline("brick", box(0, 0, 250 / size, 1000 / size))
    assert areas(sheet.read()) == pytest.approx({"brick": 250_000})


@pytest.mark.parametrize(
    ("version", "code", "fault"),
    [("R12", 6, "does not say its unit"), ("R2018", 0, "does not say its unit"), ("R2018", 6, "1000 m across")],
)
def test_a_missing_or_implausible_unit(tmp_path, version, code, fault):
    sheet = Sheet(tmp_path, version, code)
    sheet.lines("brick", box(0, 0, 250, 1000))
    with pytest.raises(cb.InputError, match=rf'{fault}.*unit = "mm" it is 1 m'):
        sheet.read()
    assert areas(sheet.read(unit="MM")) == pytest.approx({"brick": 250_000})


def test_inches_in_a_metric_drawing_and_a_drawing_to_scale(tmp_path):
    sheet = Sheet(tmp_path, units=1).wall()
    sheet.document.header["$MEASUREMENT"] = 1
    with pytest.raises(cb.InputError, match="also that it is metric"):
        sheet.read()
    detail = sheet.read(unit="2 mm")
    assert areas(detail)["brick"] == pytest.approx(1e6)
    assert 'declares the unit "in"' in notes(detail)


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("share", [0.1, 0.7, 0.995])
def test_a_truncated_file(sheet, form, share):
    data = sheet.wall().save(fmt=form).read_bytes()
    sheet.path.write_bytes(data[: int(share * len(data))])
    with pytest.raises(cb.InputError, match=r"drawing\.dxf is truncated"):
        cb.cad.read(sheet.path, FILLS)


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.dxf", b"AC1027\0\0\0", "DWG.*Rename it"),
        ("a.dxf", b"", "is empty"),
        ("a.dxf", b"%PDF-1.7\n", "not a DXF file"),
        ("a.rvt", b"x", "no known format"),
    ],
)
def test_other_files(tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(cb.InputError, match=message):
        cb.cad.read(tmp_path / name, FILLS)


@pytest.mark.parametrize(("value", "message"), [("35O.0", r"line \d+.*35O"), ("nan", "not finite"), ("1e300", "Earth")])
def test_a_bad_number(sheet, value, message):
    sheet.path.write_text(sheet.wall().save().read_text().replace("\n350.0\n", f"\n{value}\n", 1))
    with pytest.raises(cb.InputError, match=message):
        cb.cad.read(sheet.path, FILLS)


def tower(sheet, depth, copies):
    sheet.document.blocks.new("b0").add_lwpolyline(box(0, 0, 100, 100), close=True)
    for level in range(depth):
        block = sheet.document.blocks.new(f"b{level + 1}")
        for _ in range(copies):
            block.add_blockref(f"b{level}", (0, 0))
    sheet.space.add_blockref(f"b{depth}", (0, 0), dxfattribs={"layer": "brick"})
    return sheet


def test_limits_on_blocks(tmp_path, monkeypatch):
    with pytest.raises(cb.InputError, match="COLDBRIDGE_MAX_CAD_ENTITIES"):
        tower(Sheet(tmp_path), 25, 10).read()
    deep = tower(Sheet(tmp_path), 40, 1)
    with pytest.raises(cb.InputError, match="COLDBRIDGE_MAX_BLOCK_DEPTH"):
        deep.read()
    monkeypatch.setenv("COLDBRIDGE_MAX_BLOCK_DEPTH", "50")
    assert areas(deep.read()) == pytest.approx({"brick": 10_000})
    deep.document.blocks["b0"].add_blockref("b3", (0, 0))
    with pytest.raises(cb.InputError, match="holds itself"):
        deep.read()
    monkeypatch.setenv("COLDBRIDGE_MAX_CAD_BYTES", "100")
    with pytest.raises(cb.InputError, match="COLDBRIDGE_MAX_CAD_BYTES"):
        deep.read()


def test_a_small_profile_that_claims_to_be_in_metres(tmp_path):
    sheet = Sheet(tmp_path, units=6)
    sheet.outline("steel", box(0, 0, 40, 4))
    with pytest.raises(cb.InputError, match=r'implausible.*unit = "mm"'):
        sheet.read()


def test_a_declared_unit_that_the_air_belies(tmp_path):
    sheet = Sheet(tmp_path, units=5).wall()
    with pytest.raises(cb.InputError, match=r'"cm".* is 10 m across, but the air round it is 1 m.*key unit'):
        sheet.read(regions=air())
    assert areas(sheet.read(regions=air(), unit="mm"))["eps"] == pytest.approx(100_000)


def test_an_array_without_spacing_is_not_stepped_through(sheet):
    sheet.document.blocks.new("part").add_lwpolyline(box(0, 0, 100, 100), close=True)
    sheet.space.add_blockref("part", (0, 0), dxfattribs={"layer": "eps"}).grid((2, 2_000_000_000), (100, 0))
    assert areas(sheet.read()) == pytest.approx({"eps": 20_000})


@pytest.mark.parametrize("draw", ["outline", "hatch"])
def test_a_line_that_crosses_itself_too_often(sheet, draw):
    getattr(sheet, draw)("eps", [(k * k % 997, k**3 % 991) for k in range(900)])
    with pytest.raises(cb.InputError, match=r"crosses itself.*COLDBRIDGE_MAX_REGIONS"):
        sheet.read()

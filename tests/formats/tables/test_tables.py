"""Tables as spreadsheets save them: each form gives the same values, or a message with the cause."""

import datetime
import unicodedata

import openpyxl
import pytest
from parts import read_u_values

from coldbridge import InputError, material
from coldbridge.elements import read_materials
from coldbridge.formats.tables.spreadsheets import read_table

COMMAS = 'name,density,conductivity\n"wełna, płyta",40-80,0.036\nżelbet,2400,2.5\n'
POLISH = "Nazwa;Gęstość [kg/m³];λ [W/(m·K)]\nwełna, płyta;40–80;0,036\nżelbet;2 400;2,500\n"
FORMS = {
    "plain": COMMAS.encode(),
    "byte-order mark": COMMAS.encode("utf-8-sig"),
    "Unicode text": POLISH.replace(";", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": POLISH.replace("λ", "lambda").replace("³", "3").encode("cp1250"),
    "code page without λ": POLISH.encode("cp1250", errors="replace"),
    "long headings": POLISH.replace("λ", "Współczynnik przewodzenia ciepła λ")
    .replace("ść", "ść objętościowa ρ")
    .encode(),
    "decomposed": unicodedata.normalize("NFD", COMMAS).encode(),
    "old line ends": COMMAS.replace("\n", "\r").encode(),
    "semicolons": POLISH.encode(),
    "declared separator": ("sep=;\n" + POLISH).encode(),
    "title": ("Materiały, 2026, wersja 2, robocza;;\n;;\n" + POLISH + ";;\n").encode(),
    "quoted decimal commas": COMMAS.replace("0.036", '"0,036"').replace("2.5", '"2,5"').encode(),
    "spaces": COMMAS.replace(",4", " , 4").replace(",2", ",\xa02").encode(),
    "margins": "".join(f";{line};;\n" for line in POLISH.splitlines()).encode(),
    "pages": (POLISH + POLISH.splitlines()[0]).encode(),
}


def values(path):
    return [(entry.name, str(entry.density), entry.conductivity) for entry in read_materials(path)]


def written(folder, data, name="my table ä.CSV"):
    (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return folder / name


def workbook(folder, *rows):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Data")
    for row in (["Our materials"], [], [None, "Name", "Density", "Conductivity (W/mK)"], *([None, *r] for r in rows)):
        sheet.append(row)
    book.save(folder / "mine.XLSX")
    return folder / "mine.XLSX"


EXPECTED = [("wełna, płyta", "40-80", 0.036), ("żelbet", "2400", 2.5)]


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_csv(tmp_path, form):
    assert values(written(tmp_path, FORMS[form])) == EXPECTED


def test_a_workbook(tmp_path):
    assert values(workbook(tmp_path, ["wełna, płyta", "40-80", "0,036"], ["żelbet", 2400, 2.5])) == EXPECTED
    assert values(workbook(tmp_path, ["a", 1, "0,036"], ["b", 1, 1.125]))[1] == ("b", "1", 1.125)


@pytest.mark.parametrize(
    ("cell", "message"), [(datetime.datetime(2026, 10, 20), "row 4: density.*a date"), ("=1+1", "without its value")]
)
def test_a_cell_that_the_spreadsheet_has_turned_into_something_else(tmp_path, cell, message):
    with pytest.raises(InputError, match=message):
        values(workbook(tmp_path, ["wool", cell, 0.04]))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("name,conductivity\nwool,0,036\n", "line 2 has more cells.*decimal comma"),
        ("name,conductivity,density,source\nbrick,1,05,1900,\nwool,0.04,,\n", "line 2 has 5 cells"),
        ("name;density;conductivity\nbrick;1.800;0,77\n", 'line 2: density: "1.800" is ambiguous'),
        ('name,density,conductivity\nbrick,"1,800",0.77\n', '"1,800" is ambiguous'),
        ("name,conductivity [W/(m²K)]\nwool,36\n", "not in a unit"),
        ("name,conductivity,specific heat (kJ/m3K)\nwool,0.04,1\n", "not in a unit"),
        ("name,conductivity,lambda\nwool,0.036,0.04\n", "both give"),
        ("name,conductivity\nwool,-0.04\n", "line 2.*positive"),
        ("name,conductivity\nwool,#REF!\n", "not a number"),
        ("name,conductivity\n,0.04\n", "no name"),
        ('name,conductivity\n"wool,0.04\nbrick,0.77\n', "line 2.*quotes"),
        ("wool,0.04\nbrick,0.77\n", "needs columns headed"),
        ("name,conductivity\n", "holds no material"),
        (COMMAS.encode() + b"caf\xe9,1,1\n", "line 4: the file is UTF-8, but"),
        ("\n\n", "empty"),
        (b"PK\x03\x04 damaged", "not a readable"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
    ],
)
def test_refusals(tmp_path, data, message):
    with pytest.raises(InputError, match=message):
        values(written(tmp_path, data))


def test_the_unpacked_size_of_a_workbook_is_limited(tmp_path, monkeypatch):
    path = workbook(tmp_path, *[["x" * 1000, 1, 1]] * 20)
    monkeypatch.setenv("COLDBRIDGE_MAX_TABLE_BYTES", str(path.stat().st_size + 1))
    with pytest.raises(InputError, match="unpacked size"):
        read_table(path)


@pytest.mark.parametrize(
    ("text", "header", "last"),
    [
        ("materials.eps\n0,036\n0,04\n", ("materials.eps",), [0.04]),
        ("a;b\n0,5;1,5\n2,5;3,5\n", ("a", "b"), [2.5, 3.5]),
        ("Variants\n\na,b\n1,2\n3,4\n", ("a", "b"), [3, 4]),
        ("Study, May\t\na\tb\n1 234,5\t1e-3\n", ("a", "b"), [1234.5, 0.001]),
    ],
)
def test_a_table_of_numbers_under_unknown_headings(tmp_path, text, header, last):
    sheet = read_table(written(tmp_path, text))
    assert (sheet.header, [sheet.number(cell) for cell in sheet.rows[-1].cells]) == (header, last)


def test_a_title_above_one_column_is_told_from_the_heading_by_the_caller(tmp_path):
    sheet = read_table(written(tmp_path, "Variants\nthickness\n100\n"), is_header=lambda cells: "thickness" in cells)
    assert (sheet.header, sheet.rows[0].line) == (("thickness",), 3)


def test_own_rows_come_before_the_catalog_and_are_never_picked_among(tmp_path):
    table = read_materials(written(tmp_path, "name,density,conductivity,mu\nEPS,20,0.031,40\nx,,1,\nX,,2,\n", "a.csv"))
    own = material("eps 20", table=table)
    assert (own.conductivity, own.mu, own.source) == (0.031, 40, "a.csv")
    assert material("EPS 30", table=table).source == "ITB"
    with pytest.raises(InputError, match="ambiguous"):
        material("x", table=table)


def test_what_was_skipped_is_in_the_notes(tmp_path):
    table = read_materials(written(tmp_path, "name,conductivity,sd,price\nwool,n/a,,3\nboard,0.2,1,4\n"))
    assert [entry.name for entry in table] == ["board"]
    for note, text in zip(table.notes, ('"price"', "line 2 has no conductivity", "sd was not read"), strict=True):
        assert text in note


def test_a_detail_file_names_its_tables(tmp_path):
    table = written(tmp_path, FORMS["code page"])
    text = f'format = 1\nmaterial_tables = ["{table.name}"]\nmaterials.c = "ZELBET"\n'
    found = read_u_values(written(tmp_path, text + 'constructions.w.layers = [["c", 0.25]]', "u.toml"))
    assert found.results["constructions"]["w"]["U"] == pytest.approx(1 / 0.27)
    assert table in found.sources
    assert "Windows-1250" in found.notes[0]


def test_a_layer_finds_a_membrane_of_ones_own(tmp_path):
    written(tmp_path, "name;conductivity;sd\nsmart foil;;7,5\n", "foils.csv")
    text = 'format = 1\nmaterial_tables = "foils.csv"\nmaterials.eps = "EPS 20"\n'
    text += 'constructions.w.layers = [{ membrane = "smart foil" }, ["eps", 0.1]]\n'
    text += "climates.c = { outside = 0, outside_humidity = 0.8, inside_humidity = 0.5 }\n"
    found = read_u_values(written(tmp_path, text + 'glaser.g = { construction = "w", climate = "c" }', "u.toml"))
    assert [layer["sd"] for layer in found.results["glaser"]["g"]["layers"]] == [7.5, 6]

"""What is varied, and how: keys, lists, ranges and tables. Nothing is solved here."""

import itertools

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner

import coldbridge as cb
from coldbridge.formats.detail.document import load
from coldbridge.plugin.cli import cli
from coldbridge.sweeps.keys import locate
from coldbridge.sweeps.run import prepare
from coldbridge.sweeps.sources import fingerprint
from coldbridge.sweeps.variants import from_python, parse_values

LAYER = ("constructions", "wall", "layers", 1, 1)


@pytest.mark.parametrize(
    ("path", "steps"),
    [
        ("materials.eps", ("materials", "eps")),
        ("MATERIALS.Eps", ("materials", "eps")),
        ("materials.wool 0.04", ("materials", "wool 0.04", "conductivity")),
        ('materials."wool 0.04".density', ("materials", "wool 0.04", "density")),
        ("constructions.wall.layers.eps", LAYER),
        ("constructions.wall.layers.eps.thickness", LAYER),
        ("constructions.wall.layers.1.1", LAYER),
        ("constructions.wall.layers.1", LAYER),
        ("junction.angle", ("junction", "angle")),
        ("environments.inside.resistance", ("environments", "inside", "resistance")),
    ],
)
def test_a_path_names_one_value(corner, path, steps):
    assert locate(load(corner), path).steps == steps


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("100:200:40", [100, 140, 180]),
        ("0:-20:-10", [0, -10, -20]),
        ("0.031,0.036", [0.031, 0.036]),
        ("0,031; 0,036", [0.031, 0.036]),
        ("0,031;", [0.031]),
        ("EPS 20,0.04", ["EPS 20", 0.04]),
    ],
)
def test_lists_and_ranges(corner, text, values):
    _, variants = prepare(corner, from_python({"materials.eps": parse_values(text)}))
    assert variants.values("materials.eps") == values


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "Say what to vary"),
        ("--vary materials.esp=1", 'Did you mean "eps"'),
        ("--vary junction.angel=1", 'Did you mean "angle"'),
        ("--vary constructions.wall=1", "holds several values"),
        ("--vary constructions.wall.layers.2=1", "from 0 to 1"),
        ("--vary constructions.wall.layers[1]=1", "counted from 0"),
        ("--vary ground.level=1", 'no "ground"'),
        ("--vary materials.eps", "takes a key and a value"),
        ("--vary materials.eps=0,031", "decimal commas"),
        ("--vary materials.eps=0.03,,0.04", "is empty"),
        ("--vary materials.eps=0.03W", "not in a unit"),
        ("--vary materials.eps=1e999", "finite"),
        ("--vary materials.eps=1:2", "START:STOP:STEP"),
        ("--vary materials.eps=1:2:0", "never reach"),
        ("--vary materials.eps=1:2:-1", "never reach"),
        ("--vary materials.eps=1:2:1e-12", "COLDBRIDGE_MAX_VARIANTS"),
        ("--vary materials.eps=1:999:1 --vary materials.brick=1:999:1", "998,001"),
        ("--vary materials.eps=1 --vary Materials.EPS=2", "twice"),
        ("--vary constructions.wall.layers.eps=1 --vary constructions.wall.layers.1=2", "the same value"),
        ("--vary materials.eps=1 --out t.txt", ".csv or .xlsx"),
        ("--vary materials.eps=1 --out nowhere/t.csv", "does not exist"),
        ("--vary materials.eps=1 --chart c.jpg", ".png, .svg or .pdf"),
        ("--vary materials.eps=1 --chart c.png --chart-x junction.angle", "not varied"),
        ("--vary materials.eps=1 --workers 0", "whole number"),
        ("--vary materials.eps=1 --tolerance 0", "positive"),
        ("--vary materials.eps=1,2 --find f_rsi=0.7", "range to search"),
        ("--vary materials.eps=1:2 --find f_rsi=0.7 --workers 2", "no use for --workers"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(corner, monkeypatch, arguments, message):
    monkeypatch.chdir(corner.parent)
    done = CliRunner().invoke(cli, ["sweep", str(corner), *arguments.split()])
    assert (done.exit_code, message in done.stderr) == (2, True), done.output
    assert list(corner.parent.iterdir()) == [corner]


def test_python_variants():
    grid = from_python({"a": np.array([1.0, 2.0]), "b": (n for n in "xy"), "c": "fixed"})
    assert [tuple(row.values()) for row in grid] == [(a, b, "fixed") for a in (1, 2) for b in "xy"]
    with pytest.raises(cb.InputError, match="COLDBRIDGE_MAX_VARIANTS"):
        from_python({"a": itertools.count()})
    with pytest.raises(cb.InputError, match="Its parameters are thickness"):
        cb.sweep(lambda thickness: None, {"thicknes": [1]})
    with pytest.raises(cb.InputError, match="no variant"):
        cb.sweep(lambda thickness: None, {"thickness": []})


ROWS = [
    {"Product": "Płyta A", "materials.eps": 0.031, "constructions.wall.layers.eps": 120},
    {"Product": "007", "materials.eps": 0.036, "constructions.wall.layers.eps": 150.5},
]
HEAD = "Product,materials.eps,constructions.wall.layers.eps"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (f"{HEAD}\nPłyta A,0.031,120\n007,0.036,150.5\n", "utf-8-sig"),
        (f'{HEAD}\r\nPłyta A,"0,031",120\r\n\r\n007,"0,036","150,5"', "utf-16"),
        (f"Boards 2026;;\n{HEAD.replace(',', ';')}\nPłyta A;0,031;120\n007;0,036;150,5\n;;\n", "cp1250"),
        ("Product\t MATERIALS.EPS\tConstructions.Wall.Layers.EPS\rPłyta A\t.031\t120\r007\t3.6E-2\t150.5", "utf-8"),
    ],
)
def test_a_table_as_people_save_it(corner, text, encoding):
    (table := corner.with_name("rows.CSV")).write_bytes(text.encode(encoding))
    source, variants = prepare(corner, None, table=table)
    assert list(variants) == ROWS
    assert any('labels, and change nothing in the detail: "Product"' in note for note in source.notes)


def test_a_workbook_and_a_list_combine(corner):
    book = openpyxl.Workbook()
    for row in (ROWS[0], *(row.values() for row in ROWS)):
        book.active.append(list(row))
    book.save(table := corner.with_name("rows.xlsx"))
    _, variants = prepare(corner, from_python({"junction.angle": [90, 120]}), table=table)
    assert list(variants) == [row | {"junction.angle": angle} for row in ROWS for angle in (90, 120)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("materials.eps,materials.brik\n1,2", 'Did you mean "brick"'),
        ("materials.eps,material.brick\n1,2", 'Did you mean "materials"'),
        ("materials.eps,brick\n1,2", 'Write "materials.brick"'),
        ("materials.eps,angle\n1,120", 'Write "junction.angle"'),
        ("materials.eps,materials.brick (W/mK)\n1,2", "names no value"),
        ("materials.eps,materials.brick\n1,2\n1,", "line 3, column materials.brick.*empty"),
        ("materials.eps,junction.angle\n1,90 or so", "line 2, column junction.angle.*not a number"),
        ("materials.eps,junction.angle\n1,n/a", "line 2, column junction.angle.*not a number"),
        ("materials.eps,junction.angle\n0,036,90", "decimal comma"),
        ("materials.eps,Materials.EPS\n1,2", "Two columns"),
        ("Product,Price\n1,2", "No heading is a key"),
        ("materials.eps,status\n1,2", "cannot be called 'status'"),
        ("materials.eps\n", "no row"),
        ("materials.eps,psi.external.value\n0.03,0.1", "name of a result"),
        ("Product,materials.eps\nA,0.03\nB,0.04\nTotal,0.07", "line 4 .* no variant"),
    ],
)
def test_a_table_is_never_misread_in_silence(corner, text, message):
    (table := corner.with_name("rows.csv")).write_text(text)
    with pytest.raises(cb.InputError, match=message):
        cb.sweep(corner, table)


def test_no_output_is_written_over_an_input(corner):
    (table := corner.with_name("rows.csv")).write_text("materials.eps\n0.04\n")
    with pytest.raises(cb.InputError, match="is an input"):
        cb.sweep(corner, table, out=table)


def test_a_changed_attachment_changes_stamp_and_fingerprint_but_not_a_running_sweep(corner):
    corner.write_text('material_tables = ["own.csv"]\n' + corner.read_text().replace("0.77", '"my block"'))
    sources = []
    for conductivity in (0.3, 0.3, 0.31):
        corner.with_name("own.csv").write_text(f"name,conductivity\nmy block,{conductivity}\n")
        sources.append(prepare(corner, from_python({"materials.eps": [0.04]}))[0])
    details = [source.detail({}) for source in sources]
    assert sources[0].stamp == sources[1].stamp != sources[2].stamp
    assert fingerprint(details[0]) == fingerprint(details[1]) != fingerprint(details[2])

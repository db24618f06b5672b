"""The table and its files, from rows that are made up."""

import csv
import runpy
from pathlib import Path

import openpyxl
import pytest

import coldbridge as cb
from coldbridge.sweeps.table import Rows
from coldbridge.sweeps.variants import from_python

TEXTS = ["=1+1", "+SUM(A1)", "-2+3", "@A1", "  =1", "a;=1", "#N/A", "007", "bell\x07", "zażółć $x^$"]


def table_of(variants, columns=None):
    rows = Rows(given := from_python(variants), columns)
    for index, inputs in reversed(list(enumerate(given))):
        psi = {f"psi.external.{key}": -inputs["d"] + off for key, off in (("value", 0), ("lower", -1), ("upper", 1))}
        cells = {"status": "ok", "reason": "", "flanks.0.U": 0.2, "environments.inside.f_rsi": 0.8, **psi}
        rows.put(index, cells if inputs["d"] else {"status": "failed", "reason": "=bad"}, reused=False)
    return rows.table([], [])


def test_rows_and_columns():
    table = table_of({"d": [0, 1, 2], "material": [cb.Material("EPS", 0.036)]})
    assert table.columns[:5] == ("d", "material", "status", "reason", "psi.external.value")
    assert "flanks.0.U" not in table.columns
    assert table["psi.external"] == [None, -1, -2]
    assert table["f_rsi"] == [None, 0.8, 0.8]
    assert [row["material"] for row in table] == ["EPS"] * 3
    with pytest.raises(cb.InputError, match=r"psi\.external\.value"):
        table["psi.extrenal"]
    chosen = table_of({"d": [1]}, ["flanks.*.U", "flancs"])
    assert chosen.columns == ("d", "status", "reason", "flanks.0.U")
    assert '"flancs"' in chosen.notes[0]


def test_text_never_becomes_a_formula(tmp_path):
    table = table_of({"=label": TEXTS, "d": [1.5]})
    table.save(tmp_path / "t.CSV")
    head, *lines = csv.reader((tmp_path / "t.CSV").read_text(encoding="utf-8").splitlines())
    assert head[0] == "'=label"
    assert [line[0] for line in lines[:8]] == [*(f"'{text}" for text in TEXTS[:5]), "a;'=1", "#N/A", "007"]
    assert lines[0][head.index("psi.external.value")] == "-1.5"
    table.save(tmp_path / "t.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert [(c.value, c.data_type) for c in sheet["A"]] == [(t.replace("\x07", " "), "s") for t in ["=label", *TEXTS]]
    assert sheet["E2"].value == -1.5


def test_the_chart_has_a_line_for_each_other_value(tmp_path):
    rows = [{"code": f"{kind}{d}", "kind": kind, "d": d} for kind in ("_a", TEXTS[-1]) for d in (3, 1, 2)]
    figure = table_of(rows).chart(tmp_path / "c.svg")
    assert [line.get_xydata().tolist() for line in figure.axes[0].lines] == [[[1, -1], [2, -2], [3, -3]]] * 2
    assert len(figure.legends[0].texts) == 2
    assert figure.axes[0].get_ylabel() == "ψ, external dimensions, in W/(m·K)"
    assert (tmp_path / "c.svg").stat().st_size


@pytest.mark.parametrize(
    ("kind", "title"), [("plain", "U in W/(m²K)"), ("loft", "effective ψ, external dimensions, in W/(m·K)")]
)
def test_the_value_that_leads_the_summary_is_charted(kind, title):
    script = str(Path(__file__).parents[2] / "docs" / "make_conventions.py")

    def make(number):
        drawn = runpy.run_path(script)
        wall = [*drawn["airs"](0, 1000), *drawn["wall"](0, 1000)]
        return drawn["loft"]() if kind == "loft" else drawn["drawn"](*wall)

    table = cb.sweep(make, {"number": [1]}, tolerance=0.05, workers=1)
    assert table.chart().axes[0].get_ylabel() == title
    assert ("effective.psi.external.value" in table.columns) == (kind == "loft")
    assert {"psi.external.value", "L.value", "f_rsi", "coupling.inside.outside.value"} <= {*table.columns}

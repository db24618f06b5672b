"""The codes and places of notes, failed checks and errors. Every place follows from the drawing exactly."""

import json
import pickle

import pytest
from parts import BRICK, INSIDE, corner, moved, plain
from shapely import box

import coldbridge as cb
from coldbridge.sweeps.job import cells_of
from coldbridge.sweeps.table import Rows
from coldbridge.sweeps.variants import from_python


def listed(result):
    return [(message.code, message.severity, message.at) for message in result.messages]


def test_the_json_ends_with_each_note_and_each_statement_of_a_failed_check():
    result = cb.solve(corner(leg=1, notes=["Mine."]), tolerance=0.05)
    data = json.loads(json.dumps(result.to_dict()))
    assert list(data)[-1] == "messages"
    mine, advice, *faults = data["messages"]
    assert mine == {"code": "given", "severity": "note", "text": "Mine.", "at": None}
    assert (advice["code"], advice["severity"], advice["at"]) == ("cut.lengthen", "error", None)
    assert sorted((each["code"], each["at"]) for each in faults) == [
        ("cut.too_short", [-0.2075, 1]),
        ("cut.too_short", [1, -0.2075]),
    ]
    assert " ".join(each["text"] for each in (advice, *faults)) == data["checks"]["cut_planes"]["message"]
    assert result.messages[-1].text.fields == pytest.approx({"length": 1, "needed": 3 * 0.415})


def test_notes_keep_their_code_and_a_place_in_the_details_own_coordinates():
    result = cb.solve(moved(corner(leg=1, extend=True), shift=(1000, 0)), tolerance=0.05)
    expected = [("cut.lengthened", "note", (999.7925, 1)), ("cut.lengthened", "note", (1001, -0.2075))]
    assert sorted(listed(result)) == expected == sorted(listed(result.with_temperatures({"outside": 0})))
    assert [note.code for note in pickle.loads(pickle.dumps(result.notes))] == ["cut.lengthened"] * 2


def test_the_notes_of_a_junction_reach_the_result():
    wall = cb.Construction([(BRICK, 0.25), (cb.Material("eps", 0.036), 0.15)])
    detail = pickle.loads(pickle.dumps(cb.catalog.outer_corner(wall, wall).replace(requirements=[0.99])))
    result = cb.solve(detail, tolerance=0.05)
    assert listed(result) == [*[("junction.bearing_layer", "note", None)] * 2, ("check.f_rsi_too_low", "error", None)]
    assert (result.notes[0].fields["number"], result.notes[0].fields["name"]) == (1, "brick")


def test_faults_past_the_sixth_are_counted_in_a_statement_of_their_own():
    strays = [cb.Surface(INSIDE, [(x, 0), (x, 1)]) for x in range(1, 9)]
    *faults, more = cb.solve(plain(surfaces=strays), tolerance=0.05).messages
    assert [(each.code, each.at) for each in faults] == [("boundary.stray_surface", (x, 0)) for x in range(1, 7)]
    assert (more.code, more.text, more.at) == ("check.more", "There are 2 more.", None)


@pytest.mark.parametrize(
    ("call", "code", "at"),
    [
        (lambda: cb.solve(plain(probes={"p": (3, 4)})), "detail.probe_outside", (3, 4)),
        (lambda: cb.solve(corner(flanks=[cb.Flank((7, 8), U=1)])), "flank.none_there", (7, 8)),
        (lambda: cb.Box((1, 2, 3), (1, 5, 6)), "shape.flat_box", (1, 2, 3)),
        (lambda: cb.Detail([(INSIDE, box(0, 0, 1, 1))]), "detail.no_solid", None),
        (lambda: cb.material("no such thing"), "material_catalog.unknown", None),
        (lambda: cb.catalog.outer_corner(cb.Construction([(BRICK, 0.25)]), angle=5), "junction.out_of_range", None),
    ],
)
def test_errors_have_a_code_and_a_place(call, code, at):
    with pytest.raises(cb.InputError) as caught:
        call()
    assert (caught.value.code, caught.value.at) == (code, at)


@pytest.mark.parametrize(("columns", "shown"), [(None, False), (["messages"], True)])
def test_a_sweep_has_columns_of_messages_only_if_asked(columns, shown):
    rows = Rows(from_python({"d": [1]}), columns)
    rows.put(0, cells_of(cb.solve(corner(leg=1), tolerance=0.05)), reused=False)
    assert any(name.startswith("messages") for name in rows.table([], []).columns) == shown

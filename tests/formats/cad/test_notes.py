"""The notes and errors of an import are values, with places in metres and with no English in their fields."""

import pytest
from formats.cad.models import boxes, write
from formats.cad.samples import FILLS, box

import coldbridge as cb
from coldbridge._base.messages import FilePlace
from coldbridge.reporting.languages import language_of


def test_a_note_shows_its_place_in_the_unit_of_the_drawing_and_carries_it_in_metres(sheet):
    sheet.wall().lines("brick", [(150, 100), (150, 300)], close=False)
    summary, note, *_ = (note for note in sheet.read().notes if note.code != "cad.unused_patterns")
    assert (summary.code, note.code, note.at) == ("cad.read", "drawing.idle_lines", (0.15, 0.3))
    assert note == 'Lines of the layer "brick" that enclose nothing were left out: (150, 300) mm.'
    polish = "Pominięto linie, które niczego nie zamykają (warstwa „brick”): (150; 300) mm."
    assert str(language_of("pl").message(note)) == polish


def test_an_error_of_several_sentences_has_the_code_and_the_place_of_its_fault(sheet):
    sheet.wall().outline("timber", box(400, 0, 500, 200))
    with pytest.raises(cb.InputError) as caught:
        sheet.read()
    assert (caught.value.code, caught.value.at) == ("cad.no_fill", (0.45, 0.1))


def test_messages_come_whole_from_the_process_of_a_reader(tmp_path):
    path = write(tmp_path / "a.step", boxes((0, 0, 0, 100, 200, 300)), ["brick"])
    detail = cb.cad.read(path, {"brick": FILLS["brick"]}, plane={"y": 0.0505})
    polish = "Detal jest przekrojem w płaszczyźnie y = 50,5 mm, przyjętym jako stały na całej długości."
    assert str(language_of("pl").message(detail.notes[1])) == polish
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(cb.InputError) as caught:
        cb.cad.read(path, FILLS)
    assert (caught.value.code, caught.value.at) == ("cad.truncated", FilePlace("a.step"))

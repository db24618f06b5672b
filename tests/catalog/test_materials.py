"""The catalog. Expected values are those of EN 12524:2003 and of ITB."""

import math

import pytest

from coldbridge import InputError, material
from coldbridge.catalog.materials import built_in, search
from coldbridge.elements import membrane


def test_every_row_is_found_by_both_names():
    assert len(built_in()) == 160
    for entry in built_in():
        for name in (entry.name, entry.name_pl.upper()):
            if entry.conductivity is None:
                assert membrane(name).sd == entry.sd
            else:
                found = material(name, density=entry.density.value)
                assert (found.conductivity, found.source) == (entry.conductivity, entry.source)
                assert material(entry.label) == found


@pytest.mark.parametrize(
    ("query", "conductivity"),
    [
        ("EPS 20", 0.040),
        ("eps20", 0.040),
        (" Styropian, 30 kg/m³ ", 0.036),
        ("mur z cegly ceramicznej pelnej", 0.77),
        ("OŁÓW", 35),
        ("zeliwo", 50),
        ("solid clay brick", 0.77),
        ("steel", 50),
        ("wood 500", 0.13),
        ("żelbet 2400", 2.5),
        ("aluminium", 160),
        ("XPS", 0.035),
        ("XPS 35", 0.035),
        ("reinforced concrete 2400", 2.5),
        ("reinforced concrete, 1% steel", 2.3),
    ],
)
def test_names(query, conductivity):
    assert material(query).conductivity == conductivity


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("EPS", '(?s)ambiguous.*"EPS 12".*"EPS 30"'),
        ("plasterboard", "ambiguous"),
        ("mineral wool", "(?s)facade boards.*roof boards"),
        ("mineral wool 30", "candidates"),
        ("EPS 100", '(?s)candidates.*"EPS 20"'),
        ("XPS 20", "candidates"),
        ("concrete 500", "candidates"),
        ("thin mortar 600", "candidates"),
        ("rock wool", "ambiguous"),
        ("cegła", "(?s)candidates.*dziurawki.*klinkierowej"),
        ("polyethylene", "candidates"),
        ("cement-lime mortar 1200", "candidates"),
        ("gypsum 1000", "candidates"),
        ("granit3", "candidates"),
        ("plywod", 'Did you mean "plywood"'),
        ("", "Give the name"),
    ],
)
def test_nothing_is_picked_in_doubt(query, message):
    with pytest.raises(InputError, match=message):
        material(query)


def test_ranges_stay_unset():
    assert material("solid clay brick masonry").mu is None
    assert (material("XPS").density, material("XPS", density=35).density) == (None, 35)
    assert (material("steel").mu, material("OSB").mu, material("OSB", cup="wet").mu) == (math.inf, 50, 30)


def test_search():
    assert [entry.conductivity for entry in search("styro")] == [0.045, 0.043, 0.040, 0.036]
    assert [entry.label for entry in search("masonry 400")] == [
        "aerated concrete masonry, thin or insulating mortar 400"
    ]
    assert len(search()) == 160


@pytest.mark.parametrize(
    ("query", "conductivities"),
    [("cegła pełna", [0.77, 0.90]), ("beton komórkowy 600", [0.22, 0.30]), ("perforated bricks", [0.62, 0.56])],
)
def test_search_takes_words_in_their_dictionary_form(query, conductivities):
    assert [entry.conductivity for entry in search(query)] == conductivities

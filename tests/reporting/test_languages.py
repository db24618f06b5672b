"""The language files, and the translation of the analysis' own sentences."""

from pathlib import Path

import parts
import pytest

import coldbridge as cb
from coldbridge.reporting import languages
from coldbridge.reporting.languages import language_of

FOLDER = Path(languages.__file__).parent
POLISH = language_of("pl")


@pytest.mark.parametrize("file", sorted(FOLDER.glob("*.toml")), ids=lambda file: file.stem)
def test_each_language_is_whole_and_well_formed(file):
    language = language_of(file)
    assert language.code == file.stem
    assert set(language.texts) == set(language_of("en").texts)


def test_numbers():
    written = [
        POLISH.fixed(-0.00001, 2),
        POLISH.trimmed(100.0, 0),
        POLISH.trimmed(-1.50, 3),
        POLISH.significant(1234.5),
    ]
    assert written == ["0,00", "100", "−1,5", "1234"]
    assert (POLISH.point((-0.5, 2)), POLISH.small(2.34e-12)) == ("(−0,5; 2)", "2,3·10⁻¹²")


def test_a_message_is_translated_sentence_by_sentence():
    text = POLISH.message(
        'No flank is cut. It is 1.5 m. The cavity "a. B 2.5" at (0.5, -1) m is over 0.5 m every way, and so a '
        "room. Fill it with an unheated environment. Check the unit."
    )
    assert [span.text for span in text.spans if span.style == "quoted"] == ["It is 1.5 m."]
    assert "Pustka „a. B 2.5” w punkcie (0,5; −1) m ma w każdym kierunku ponad 0,5 m" in str(text)
    assert str(text).endswith("Należy sprawdzić jednostkę.")


@pytest.mark.parametrize(
    "detail",
    [
        parts.corner(leg=0.5),
        parts.corner(leg=0.5, extend=True, reference=(0, 0), symmetry=[{"x": 9}]),
        parts.plain().paint(None, parts.box(-0.2, 0.9, -0.1, 1.0)).paint(parts.BRICK, parts.box(-0.415, 1.5, 0, 2)),
        parts.plain(simplifications=[cb.Simplification(parts.STEEL, 0.01), cb.Simplification(parts.EPS, 0.01)]),
        parts.balcony(cb.Environment("loft", "unheated", 5)),
        parts.slab_edge(purpose="surface-temperatures"),
    ],
)
def test_what_the_analysis_says_has_a_translation(detail):
    result = cb.solve(detail, tolerance=0.1)
    said = [*result.notes, *(check.message for name, check in result.checks.items() if name not in ("mesh", "balance"))]
    assert [span.text for each in said for span in POLISH.message(each).spans if span.style == "quoted"] == []


def test_a_users_own_language_falls_back_to_marked_english(tmp_path, written):
    file = tmp_path / "de.toml"
    file.write_text('[language]\ncode = "de"\ndecimal = ","\n[verdict]\nheading = "Ergebnis"\n', "utf-8")
    page = written(cb.Construction([(parts.BRICK, 0.25)]), language=file)
    assert "1 Ergebnis" in page.text
    assert "0,77" in page.text
    assert '<i class="quoted">No limit was chosen</i>' in page.markup
    assert "quoted as it is" in page.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[verdict]\nheadng = 'x'", 'Did you mean "verdict.heading"'),
        ("[verdict]\nbounds = '{low}'", "same fields"),
        ("[messages]\n'{number} m.' = '{2}'", "may only have the fields"),
        ("[messages]\n'{size} m.' = '{1}'", 'cannot be "size"'),
        ("[verdict", "not a language file"),
    ],
)
def test_a_faulty_language_file_is_refused(tmp_path, text, message):
    (tmp_path / "de.toml").write_text(f"[language]\ncode = 'de'\ndecimal = ','\n{text}\n", "utf-8")
    with pytest.raises(cb.InputError, match=message):
        language_of(tmp_path / "de.toml")

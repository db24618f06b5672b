"""The language files, and messages in each language."""

import re
from pathlib import Path

import parts
import pytest

import coldbridge as cb
from coldbridge._base.messages import Figures, Joined, Message, whole_catalog
from coldbridge.reporting import languages
from coldbridge.reporting.languages import language_of

FOLDER = Path(languages.__file__).parent
EXAMPLES = Path(__file__).parents[2] / "examples"
POLISH = language_of("pl")
THIN = Message("construction.thin_insulation", number=2, millimetres=0.15)


def quoted(text):
    return [span.text for span in text.spans if span.style == "quoted"]


@pytest.fixture
def german(tmp_path):
    def load(text, code="de"):
        (tmp_path / "de.toml").write_text(f"[language]\ncode = '{code}'\ndecimal = ','\n{text}\n", "utf-8")
        return language_of(tmp_path / "de.toml")

    return load


@pytest.mark.parametrize("file", sorted(FOLDER.glob("*.toml")), ids=lambda file: file.stem)
def test_each_language_is_whole_and_well_formed(file):
    language = language_of(file)
    assert language.code == file.stem
    assert sorted(language.texts.keys() ^ language_of("en").texts.keys()) == []
    assert sorted(language.messages.keys() ^ whole_catalog("en").keys()) == []


def test_numbers():
    written = [
        POLISH.fixed(-0.00001, 2),
        POLISH.trimmed(100.0, 0),
        POLISH.trimmed(-1.50, 3),
        POLISH.significant(1234.5),
    ]
    assert written == ["0,00", "100", "−1,5", "1234"]
    assert (POLISH.point((-0.5, 2)), POLISH.small(2.34e-12)) == ("(−0,5; 2)", "2,3·10⁻¹²")


def test_a_message_gets_the_words_and_the_marks_of_the_language_and_names_stay_as_they_are():
    place = Message("moisture.within_layer", number=1, name="f_Rsi 2.5, -1", percent=50)
    text = POLISH.message(Joined([place, Figures("R_se at (0.5, -1) m"), THIN], "; "))
    assert str(text) == (
        "warstwa 1 (f_Rsi 2.5, -1), 50\u00a0% grubości; R_se at (0,5; −1) m; "
        "Warstwa 2 to izolacja o grubości zaledwie 0,15 mm. Należy sprawdzić jednostkę."
    )
    assert [(span.text, span.style) for span in text.spans if span.style] == [("se", "sub")]


@pytest.mark.parametrize("language", ["en", "pl"])
def test_a_plain_text_is_taken_letter_for_letter(language):
    mine = f"{THIN} f_Rsi = -0.5"
    assert language_of(language).message(mine) == languages.Text.of(mine)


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
    said = [*result.notes, *(check.message for check in result.checks.values())]
    assert [each for each in said if not isinstance(each, Message) or quoted(POLISH.message(each))] == []


@pytest.mark.parametrize(
    ("name", "words"),
    [("junction", "Należy|przyjęto"), ("ground-floor", "Dodano grunt"), ("from_dxf", "wczytano w jednostce")],
)
def test_a_polish_report_has_no_english(written, name, words):
    result = cb.solve(cb.read(EXAMPLES / f"{name}.toml"), tolerance=0.1)
    page = written(result, language="pl")
    assert re.search(words, page.text)
    assert 'class="quoted"' not in page.markup
    # A text that is no message would pass for the user's, and so would not be marked.
    ours = page.text.replace(result.detail.name, "")
    assert re.findall(r".{,30}\b(?:the|and|with|was|were|is|from|has)\b.{,30}", ours) == []


def test_a_users_own_language_falls_back_to_marked_english(tmp_path, written):
    file = tmp_path / "de.toml"
    file.write_text('[language]\ncode = "de"\ndecimal = ","\n[verdict]\nheading = "Ergebnis"\n', "utf-8")
    page = written(cb.Construction([(parts.BRICK, 0.25)]), language=file)
    assert "1 Ergebnis" in page.text
    assert "0,77" in page.text
    assert '<i class="quoted">No limit was chosen</i>' in page.markup
    assert "quoted as it is" in page.text


def test_a_users_own_messages_go_by_code_and_take_the_english_formats(german):
    words = german(
        '[messages]\n"construction.thin_insulation" = "Nur {millimetres} mm {{!}} in Schicht {number}."\n'
        'moisture.critical_month = "Kritisch ist {month}, bei {humidity:g}."'
    )
    thin = Message("construction.thin_insulation", number=2, millimetres=1 / 3)
    assert str(words.message(thin)) == "Nur 0,333333 mm {!} in Schicht 2."
    text = words.message(Message("moisture.critical_month", month=Message("month.may"), humidity=0.8))
    assert (str(text), quoted(text)) == ("Kritisch ist May, bei 0,8.", ["May"])
    lacking = Message("source.converted", conductivity=0.035)
    assert quoted(words.message(Message("file.in_file", file="a.toml", cause=lacking))) == [lacking]


def test_a_file_with_the_code_of_a_shipped_language_changes_its_messages(german):
    words = german('[messages]\n"month.may" = "V"', code="pl")
    assert [str(words.message(each)) for each in (Message("month.may"), Message("month.june"))] == ["V", "cze"]


def test_a_text_that_an_earlier_release_had_is_passed_over(german):
    words = german('[sum]\nfigure = "Längen"\n[verdict]\nheading = "Ergebnis"')
    assert words.texts["verdict.heading"] == "Ergebnis" and "sum.figure" not in words.texts


def test_a_file_with_english_sentences_as_keys_still_works(german):
    words = german(
        """[messages]
        'f_Rsi = {number} of "{name}" exceeds f_Rsi,min = {number}.' = "„{2}“ {: {1} > {3}."
        "In {phrase}, at" = "Stelle"
        "junction: Outer corner" = "Außenecke"
        "Jan" = "Jänner"
        "month.january" = "Januar"
        "Feb" = "Feber"
        "No message says {number} of this." = "Nichts {1}."
        """
    )
    said = [
        Message("moisture.f_rsi_met", f_rsi=0.95, construction="1.5", least=0.7),
        Message("working.place_in_month", month=Message("month.may")),
        *(Message(code) for code in ("junction.outer_corner", "month.january", "month.february")),
    ]
    texts = [str(words.message(each)) for each in said]
    assert texts == ["„1.5“ {: 0,950 > 0,700.", "Stelle", "Außenecke", "Januar", "Feber"]
    assert quoted(words.message(THIN)) == [THIN]


@pytest.mark.parametrize(
    "text",
    [
        "",
        "{other}",
        "{}",
        "{0}",
        "{month.code}",
        "{month[0]}",
        "{month!r}",
        "{month:d}",
        "{month:{month}}",
        "{month",
        "}",
    ],
)
def test_a_translation_with_other_fields_or_formats_is_refused(german, text):
    with pytest.raises(cb.InputError, match=r"same fields in braces as in English: In \{month\}, at"):
        german(f"[messages]\n'working.place_in_month' = '{text}'")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[verdict]\nheadng = 'x'", 'Did you mean "verdict.heading"'),
        ("[verdict]\nbounds = '{low}'", "same fields"),
        ("[messages]\n'{number} m.' = '{2}'", "may only have the fields"),
        ("[messages]\n'month.janury' = 'x'", 'Did you mean "month.january"'),
        ("[verdict", "not a language file"),
    ],
)
def test_a_faulty_language_file_is_refused(german, text, message):
    with pytest.raises(cb.InputError, match=message):
        german(text)

"""Messages as values, and their catalogs held against the code."""

import ast
import copy
import json
import pickle
from functools import cache
from pathlib import Path

import pytest
from parts import fields_in

import coldbridge as cb
from coldbridge._base import messages
from coldbridge._base.messages import Joined, Message, whole_catalog

PACKAGE = Path(cb.__file__).parent
LANGUAGES = sorted(folder.name for folder in messages.FOLDER.iterdir() if any(folder.glob("*.toml")))
ENGLISH = whole_catalog("en")


@cache
def nodes():
    files = sorted(PACKAGE.rglob("*.py"))
    return [
        (file.relative_to(PACKAGE), node) for file in files for node in ast.walk(ast.parse(file.read_text("utf-8")))
    ]


def calls(*names):
    for file, node in nodes():
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in names and node.args:
            yield f"{file}:{node.lineno}", node


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_language_has_every_code_with_the_same_fields(language):
    texts = whole_catalog(language)
    assert sorted(ENGLISH.keys() ^ texts.keys()) == []
    assert [code for code, text in texts.items() if fields_in(text) != fields_in(ENGLISH[code])] == []


def test_every_code_is_used_and_every_used_code_has_a_text():
    constants = {node.value for _, node in nodes() if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    assert sorted(ENGLISH.keys() - constants) == []
    subjects = tuple({code.partition(".")[0] + "." for code in ENGLISH})
    used = {
        part.value
        for _, call in calls("Message", "about")
        for part in ast.walk(call.args[0])
        if isinstance(part, ast.Constant) and str(part.value).startswith(subjects)
    }
    assert sorted(used - ENGLISH.keys()) == []
    assert [place for place, call in calls("Message", "about") if isinstance(call.args[0], ast.JoinedStr)] == []


def test_every_message_is_given_the_fields_of_its_text():
    faults = []
    for place, call in calls("Message", "about"):
        given = {keyword.arg for keyword in call.keywords} | ({"file"} if call.func.id == "about" else set())
        first = call.args[0]
        codes = [first.body, first.orelse] if isinstance(first, ast.IfExp) else [first]
        for code in (code.value for code in codes if isinstance(code, ast.Constant) and None not in given):
            faults += [f"{place} {code}"] if code not in ENGLISH or fields_in(ENGLISH[code]) - given else []
    assert faults == []


def test_no_error_is_raised_with_a_bare_text():
    classes = [node for _, node in nodes() if isinstance(node, ast.ClassDef)]
    errors = {"ColdbridgeError"}
    while more := {each.name for each in classes if errors & set(map(ast.unparse, each.bases))} - errors:
        errors |= more

    def is_bare(node):
        if isinstance(node, ast.IfExp):
            return is_bare(node.body) or is_bare(node.orelse)
        return isinstance(node, ast.Constant | ast.JoinedStr | ast.BinOp)

    assert "PlacedError" in errors
    assert [place for place, call in calls(*errors) if is_bare(call.args[0])] == []


def test_a_message_is_its_english_text_and_survives_copies():
    cause = Message("value.not_finite", at=(1, 2), what="λ", value=lambda: None)
    message = Joined([Message("file.in_file", file="a.toml", cause=cause), "Mine."])
    for each in (message, pickle.loads(pickle.dumps(message)), copy.deepcopy(message)):
        assert each == f"a.toml: {cause} Mine." == json.loads(json.dumps(each))
        assert (each.code, each.at, each.fields["what"]) == ("value.not_finite", (1.0, 2.0), "λ")
        assert "".join(text for _, text in each.pieces(whole_catalog("pl").get)).startswith("a.toml: λ: potrzebna")


@pytest.mark.parametrize(
    ("text", "code", "fields", "key", "line"),
    [
        ("[materials]\nbrick = -1", "value.not_positive", {"value": -1}, "materials.brick", 3),
        ("[materials]\nbrick = '1,500'", "text.ambiguous_comma", {"text": "1,500"}, "materials.brick", 3),
        ("nmae = 'a'", "detail_file.unknown_key", {"key": "nmae"}, "nmae", 2),
        ("[[regions]]\nfill = 'a'", "detail_file.unknown_fill", {"name": "a"}, "regions[1].fill", 3),
        ("name = a", "toml.invalid", {"text": "name = a"}, None, 2),
        ("", "detail_file.nothing_drawn", {}, None, None),
    ],
)
def test_an_error_in_a_detail_file_keeps_its_code_and_gains_its_place(tmp_path, text, code, fields, key, line):
    (file := tmp_path / "a.toml").write_text(f"format = 1\n{text}\n", "utf-8")
    with pytest.raises(cb.InputError) as caught:
        cb.read(file)
    assert (caught.value.code, caught.value.at) == (code, messages.FilePlace(str(file), key, line))
    assert {name: caught.value.fields[name] for name in fields} == fields


def test_an_error_has_the_code_and_the_fields_of_its_message():
    with pytest.raises(cb.InputError) as caught:
        cb.Material("brick", -1)
    assert (caught.value.code, caught.value.fields["value"]) == ("value.not_positive", -1)
    assert (cb.InputError("Mine.").code, cb.InputError("Mine.").at) == ("given", None)

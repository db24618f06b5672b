"""The server as its page calls it: the guards, the files, and edits of the text."""

import http.client
import json
import os
import re
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from editing import running
from parts import fields_in

from coldbridge.formats.detail.sections.junction import TYPES, keys_of
from coldbridge.plugin.editor import server
from coldbridge.plugin.editor.board import Board
from coldbridge.plugin.editor.draft import Draft, WouldOverwrite
from coldbridge.plugin.editor.editing import actions, starts
from coldbridge.plugin.editor.editing.outline import parsed
from coldbridge.plugin.editor.language import words_of


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    (file := tmp_path_factory.mktemp("editor") / "a.toml").write_text(starts.start("outer-corner", words_of("en")))
    with running(file) as editor:
        yield editor


def call(editor, path, action=None, **headers):
    address = urlsplit(editor.address)
    connection = http.client.HTTPConnection(address.netloc, timeout=120)
    target = path if path.startswith("/") else address.path + path
    connection.request("POST" if action else "GET", target, action and json.dumps(action), headers)
    response = connection.getresponse()
    status, body = response.status, response.read()
    connection.close()
    return status, body


def outcome(editor):
    parts, serial = {}, 0
    while "outcome" not in parts or parts["outcome"]["revision"] != parts["document"]["revision"]:
        reply = json.loads(call(editor, f"state?after={serial}")[1])
        parts, serial = parts | reply["parts"], reply["serial"]
    return parts["outcome"]


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("", {}, 200),
        ("/", {}, 403),
        ("/wrong/state", {}, 403),
        ("state", {"Host": "other.invalid"}, 403),
        ("state", {"Origin": "http://other.invalid"}, 403),
        ("state", {"Content-Length": "30000000"}, 413),
        ("../server.py", {}, 404),
        ("report/a.toml", {}, 404),
    ],
)
def test_guards(editor, path, headers, status):
    assert call(editor, path, **headers)[0] == status


def test_bad_actions_are_refused(editor):
    assert call(editor, "action", {"do": "save", "name": "../b"})[0] == 409
    assert call(editor, "action", {"do": "fill"})[0] == 400


def test_the_work_outlives_the_solver(editor):
    before = outcome(editor)["result"]["bridge"]
    editor.session.runner.process.kill()
    for _ in range(2):
        call(editor, "action", {"do": "again"})
        after = outcome(editor)
    assert after["result"]["bridge"] == before


def test_a_file_changed_on_disk_is_not_overwritten_unasked(tmp_path):
    (file := tmp_path / "a.toml").write_bytes(b"format = 1\r\n")
    draft = Draft(file)
    draft.change("# mine\n")
    file.write_bytes(b"# theirs")
    with pytest.raises(WouldOverwrite):
        draft.save()
    assert file.read_bytes() == b"# theirs"
    draft.save(overwrite=True)
    assert file.read_bytes() == b"# mine\r\n"


def test_an_edit_keeps_comments_and_order():
    text = "# Top\nformat = 1\n\n[Materials]\nbrick = 0.77  # declared\neps = 0.036\n"
    action = {"do": "change", "changes": [{"keys": ["materials", "brick"], "value": 0.5}]}
    assert actions.applied(text, action, Board(), 0) == (text.replace("0.77", "0.5"), [])


def test_a_new_scale_takes_the_places_along():
    board = Board()
    board.put("sheet", {"scale": None, "metres": 0.001})
    text = 'unit = "mm"\n[cad]\nfile = "a.dxf"\npoints = [{ fill = "a", at = [1, 2] }]\n'
    cad = parsed(actions.applied(text, {"do": "scale", "points": [[0, 0], [3, 4]], "length": 100}, board, 0)[0])["cad"]
    assert (cad["unit"], cad["points"][0]["at"]) == ("20 mm", [20, 40])


def test_every_word_and_junction_is_there():
    english, polish = words_of("en"), words_of("pl")
    assert {k: fields_in(v) for k, v in english.items()} == {k: fields_in(v) for k, v in polish.items()}
    scripts = "".join(file.read_text("utf-8") for file in server._PAGE.rglob("*.js"))
    assert set(re.findall(r'\bt\("([\w.]+)"', scripts)) <= english.keys()
    assert list(starts.EXAMPLES["junctions"]) == list(TYPES)
    asked = {f"parameter.{key.name}" for kind in TYPES for key in keys_of(kind).values() if key.kind != "environment"}
    assert asked <= english.keys()


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process.")
def test_ctrl_c_during_requests_prints_no_traceback(tmp_path):
    # As in a terminal. Tests that run as a background job inherit an ignored Ctrl-C.
    code = "import runpy, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    code += "runpy.run_module('coldbridge', run_name='__main__', alter_sys=True)"
    command, body = [sys.executable, "-c", code, "edit", "--no-browser"], b'{"do": "catalog"}'
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, cwd=tmp_path) as process:
        address = urlsplit(process.stdout.readline().strip())
        waiting, unfinished, dropped, answered = (http.client.HTTPConnection(address.netloc) for _ in range(4))
        for connection, sent in ((waiting, body), (unfinished, body[:3]), (dropped, body[:3])):
            connection.request("POST", f"{address.path}action", sent, {"Content-Length": str(len(body))})
        dropped.close()
        answered.request("GET", address.path)
        answered.getresponse().read()
        process.send_signal(signal.SIGINT)
        assert answered.sock.recv(1) == b""  # The shutdown has begun.
        process.send_signal(signal.SIGINT)
        errors = process.communicate()[1]
    for connection in (waiting, unfinished, answered):
        connection.close()
    assert (process.returncode, errors) == (130, "Interrupted.\n")

"""The code blocks of the manual run, and its links lead somewhere."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from parts import read_u_values

import coldbridge as cb
from coldbridge.plugin.cli import cli

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def having(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.fixture
def examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples"))
    return tmp_path / "examples"


@having("python")
def test_python_blocks(page, examples):
    script = "\n".join(blocks(page, "python"))
    environment = {**os.environ, "PYVISTA_OFF_SCREEN": "true", "PYTHONUTF8": "1"}
    done = subprocess.run([sys.executable, "-"], input=script.encode(), capture_output=True, env=environment)
    assert done.returncode == 0, done.stderr.decode()


@having("toml")
def test_detail_files(page, examples):
    for text in (block for block in blocks(page, "toml") if block.startswith("format = 1")):
        (examples / "block.toml").write_text(text, "utf-8")
        if re.search(r"^(\[\[regions|\[cad|\[junction)", text, re.MULTILINE):
            assert cb.read("block.toml").regions
        else:
            assert read_u_values("block.toml").to_dict()


@having("console")
def test_commands(page, examples):
    for line in re.findall(r"^\$ coldbridge (.*)", "".join(blocks(page, "console")), re.MULTILINE):
        done = CliRunner().invoke(cli, shlex.split(line, comments=True), catch_exceptions=False)
        assert done.exit_code == 0, f"{line}: {done.output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(
        r"\]\(([^)#:]+)[^)]*\)", re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    ):
        assert target in ("http", "https") or (page.parent / target).exists(), target


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in PAGES[0].read_text("utf-8")] == []

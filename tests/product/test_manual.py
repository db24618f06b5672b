"""The TOML blocks of each page on closed-form calculations make one file that works."""

import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from coldbridge.plugin.cli import cli


@pytest.mark.parametrize("page", ["u-values", "materials", "moisture"])
def test_the_files_of_a_page(tmp_path, page):
    text = (Path(__file__).parents[2] / "docs" / f"{page}.md").read_text(encoding="utf-8")
    file = tmp_path / "page.toml"
    file.write_text("\n".join(re.findall(r"```toml\n(.*?)```", text, re.S)), encoding="utf-8")
    done = CliRunner().invoke(cli, ["u", str(file), "--strict"], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    assert "R_total" in done.stdout

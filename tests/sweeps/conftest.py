from pathlib import Path

import pytest

CORNER = """\
format = 1
unit = "mm"

[materials]
brick = 0.77
eps = 0.036
"wool 0.04" = { conductivity = 0.04, density = 30 }

[environments]
inside = { kind = "internal", temperature = 20 }
outside = { kind = "external", temperature = -20 }

[constructions.wall]
layers = [["brick", 250], ["eps", 150]]

[junction]
type = "outer-corner"
wall = "wall"
"""


@pytest.fixture
def corner(tmp_path: Path) -> Path:
    path = tmp_path / "narożnik 1.toml"
    path.write_text(CORNER, encoding="utf-8")
    return path

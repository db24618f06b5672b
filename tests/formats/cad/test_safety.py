"""Files are read in a process of their own, and run no code unless the user says so."""

import os
import time

import pytest
from formats.cad.models import boxes, volumes, write
from formats.cad.samples import FILLS

import coldbridge as cb
from coldbridge.formats.cad.readers.kernel import run_apart

SQUARE = (
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
    "$Elements\n1\n1 2 2 5 1 1 2 3\n$EndElements\n"
)


def script(marker):
    return f'Printf("ran") > "{marker.as_posix()}";\n'


def test_a_crash_and_a_hang_become_messages(monkeypatch):
    with pytest.raises(cb.InputError, match=r"a\.step crashed the CAD kernel"):
        run_apart("a.step", os._exit, 139)
    monkeypatch.setenv("COLDBRIDGE_MAX_CAD_SECONDS", "1")
    with pytest.raises(cb.InputError, match=r"more than 1 s.*COLDBRIDGE_MAX_CAD_SECONDS"):
        run_apart("a.step", time.sleep, 60)


def test_a_script_runs_only_when_allowed(tmp_path):
    marker, path = tmp_path / "marker", tmp_path / "a.GEO"
    path.write_text(script(marker))
    (tmp_path / "a.toml").write_text('format = 1\n[cad]\nfile = "a.GEO"\nunit = "m"\n')
    with pytest.raises(cb.InputError, match="--allow-scripts"):
        cb.read(tmp_path / "a.toml")
    assert not marker.exists()
    with pytest.raises(cb.InputError, match="no surfaces or volumes"):
        cb.read(tmp_path / "a.toml", allow_scripts=True)
    assert marker.exists()


@pytest.mark.usefixtures("same_process")
@pytest.mark.parametrize("suffix", ["msh", "step", "iges", "brep", "vtk"])
def test_a_script_under_another_name_does_not_run(tmp_path, suffix):
    (tmp_path / f"a.{suffix}").write_text(script(tmp_path / "marker"))
    with pytest.raises(cb.InputError, match=rf"a\.{suffix} is"):
        cb.cad.read(tmp_path / f"a.{suffix}", FILLS, unit="m")
    assert not (tmp_path / "marker").exists()


def test_options_beside_a_file_do_not_run(tmp_path):
    folder = tmp_path / "zażółć gęślą"
    folder.mkdir()
    (folder / "a.msh").write_text(SQUARE + script(tmp_path / "marker"))
    write(tmp_path / "a.step", boxes((0, 0, 0, 100, 100, 100)), ["brick"]).replace(folder / "a.STP")
    for name in ("a.msh.opt", "a.STP.opt", "a.opt"):
        (folder / name).write_text(script(tmp_path / "marker"))
    assert cb.cad.read(folder / "a.msh", {"*": FILLS["brick"]}, unit="m").regions[0].shape.area == pytest.approx(0.5)
    assert volumes(cb.cad.read(folder / "a.STP", FILLS)) == pytest.approx({"brick": 1e6})
    assert not (tmp_path / "marker").exists()


@pytest.mark.parametrize("suffix", ["step", "iges", "brep"])
def test_a_truncated_model(tmp_path, suffix):
    path = write(tmp_path / f"a.{suffix}", boxes((0, 0, 0, 100, 100, 100)))
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(cb.InputError, match=rf"a\.{suffix} is truncated"):
        cb.cad.read(path, FILLS, unit="mm")


def test_iges_as_the_first_file_that_the_kernel_reads(tmp_path):
    path = write(tmp_path / "a.igs", boxes((0, 0, 0, 100, 100, 100)))
    assert volumes(cb.cad.read(path, {"*": FILLS["brick"]})) == pytest.approx({"brick": 1e6})

"""Details, results and sweeps in Jupyter."""

import re
from pathlib import Path

import nbclient
import nbformat
import parts
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager

import coldbridge as cb


def test_a_detail_shows_its_drawing_and_styles_nothing_else():
    shown = parts.corner(name="<b>corner")._repr_html_()
    assert "&lt;b&gt;corner" in shown
    assert shown.count("data:image/svg+xml") == 1
    rules = re.findall(r"^(.*?) \{", re.search("<style>(.*)</style>", shown, re.DOTALL)[1], re.MULTILINE)
    assert {selector.split()[0] for rule in rules for selector in rule.split(",")} == {".coldbridge"}


def test_a_detail_whose_ground_fails_is_shown_with_the_reason():
    shown = parts.plain(ground=cb.Ground())._repr_html_()
    assert "The ground needs a level floor" in shown
    assert "data:image/svg+xml" in shown


def test_a_result_shows_its_values_field_and_checks(balcony):
    shown = balcony._repr_html_()
    assert f"<b>{balcony.f_rsi:.3f}</b>" in shown
    assert f"<b>{balcony.psi.external:.3f}</b>" in shown
    assert "data:image/svg+xml" in shown
    assert "cut planes" in shown


def test_the_example_runs_in_a_real_kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(Path(__file__).parents[3] / "examples" / "notebook.ipynb", as_version=4)
    # Without folders to search, the kernel is that of this Python.
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    nbclient.NotebookClient(notebook, kernel, resources={"metadata": {"path": tmp_path}}).execute(cleanup_kc=True)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.output_type == "stream"] == []
    detail, result, bounds, sweep = (output.data for output in outputs if output.output_type == "execute_result")
    assert [shown["text/html"].count("data:image/svg+xml") for shown in (detail, result, sweep)] == [1, 2, 1]
    assert f"<b>{float(bounds['text/plain'][1:].split(',')[0]):.3f}</b>" in result["text/html"]
    assert "6 variants: 6 ok" in sweep["text/html"]


def test_a_sweep_in_which_nothing_is_solved_shows_why():
    shown = cb.sweep(lambda size: cb.Material("<i>", size), {"size": [-1, -2]}, workers=1)._repr_html_()
    assert "2 failed" in shown and "&lt;i&gt;" in shown and "<i>" not in shown

import contextlib

import pytest
from formats.cad.samples import Sheet

from coldbridge.formats.cad import importing
from coldbridge.formats.cad.readers import shapes


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path)


@pytest.fixture
def same_process(monkeypatch, tmp_path_factory):
    """Spares a test the start of the kernel's own process, which test_safety.py covers."""

    def run(file, function, *arguments):
        with contextlib.chdir(tmp_path_factory.mktemp("kernel")):
            return function(*arguments)

    monkeypatch.setattr(importing, "run_apart", run)
    monkeypatch.setattr(shapes, "run_apart", run)

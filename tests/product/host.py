"""A program with handlers, a locale and settings of its own, which prints what each entry point changes."""

import ctypes
import gc
import json
import locale
import logging
import os
import resource
import signal
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gmsh
import matplotlib
import numpy as np
import scipy.sparse
import scipy.special  # noqa: F401  These two add filters for their own warnings when they are loaded.
import threadpoolctl

import coldbridge as cb

EXAMPLES = Path(__file__).parents[2] / "examples"
LIBC = ctypes.CDLL(None)


def state():
    found = {}
    for number in signal.valid_signals():
        action = ctypes.create_string_buffer(256)
        LIBC.sigaction(number, None, action)
        found[f"signal {number}"] = action.raw[:8], signal.getsignal(number)
    for entry in ctypes.POINTER(ctypes.c_char_p).in_dll(LIBC, "environ"):
        if entry is None:
            break
        found[f"variable {entry.partition(b'=')[0].decode()}"] = entry
    found |= {
        f"limit {name}": resource.getrlimit(getattr(resource, name)) for name in dir(resource) if "RLIMIT" in name
    }
    found |= {f"matplotlib {key}": repr(value) for key, value in dict.items(matplotlib.rcParams)}
    found |= {f"threads {pool['filepath']}": pool["num_threads"] for pool in threadpoolctl.threadpool_info()}
    return found | {
        "blocked signals": signal.pthread_sigmask(signal.SIG_BLOCK, []),
        "os.environ": dict(os.environ),
        "locale": locale.setlocale(locale.LC_ALL),
        "folder": Path.cwd(),
        "search path": list(sys.path),
        "hooks": (sys.stdout, sys.stderr, sys.stdout.encoding, sys.stdout.errors, sys.excepthook, warnings.showwarning),
        "warnings": list(warnings.filters),
        "logging": (logging.root.level, list(logging.root.handlers), logging.root.manager.disable),
        "collector": gc.isenabled(),
        "numpy": (np.geterr(), np.get_printoptions(), np.random.get_state()[1].tobytes()),
        "open figures": sys.modules["matplotlib.pyplot"].get_fignums() if "matplotlib.pyplot" in sys.modules else [],
    }


def calls(folder):
    """The name of each entry point, once it has been called."""
    detail = cb.read(EXAMPLES / "balcony.toml")
    result = cb.solve(detail, tolerance=0.05)
    print(result, detail.replace(name="węzeł"), result.notes, result.checks, result.messages, result.flanks)
    yield "solve"
    cb.read(EXAMPLES / "from_dxf.toml"), cb.read(EXAMPLES / "from_step.toml")
    yield "CAD"
    cb.report(result, folder / "report.html")
    yield "report"
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: detail._repr_html_(), range(3)))
    yield "notebook, in threads"
    result.to_pyvista(), result.save(folder / "field.vtu")
    yield "PyVista"
    table = cb.sweep(EXAMPLES / "balcony.toml", {"materials.eps": [0.03]}, workers=1, tolerance=0.05)
    table.chart(folder / "chart.png"), table.save(folder / "table.xlsx")
    yield "sweep"
    try:
        cb.Material("wełna", 1e9)
    except cb.InputError as error:
        print(error)


signal.signal(signal.SIGTERM, lambda *_: None)
signal.signal(signal.SIGHUP, signal.SIG_IGN)
locale.setlocale(locale.LC_ALL, "C")
matplotlib.rcParams["font.size"] = 23
if hasattr(gmsh.lib, "omp_set_num_threads"):
    gmsh.lib.omp_set_num_threads(3)
before, changed = state(), {}
for name in calls(Path(sys.argv[1])):
    after = state()
    keys = [key for key in before | after if before.get(key) != after.get(key)]
    before, changed[name] = after, [key for key in keys if key in before or not key.startswith("threads")]
print(json.dumps(changed))

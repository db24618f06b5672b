"""Rerun every benchmark and print the tables of docs/performance.md: ``python benchmarks/run.py [--write] [PART ...]``.

It needs ``pip install ngsolve``, Linux or macOS, and a quiet machine. Each measurement has a process of its own, and
is timed after the imports. ``--write`` puts the tables into the page.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from importlib.metadata import version
from pathlib import Path

import details
import numpy as np

import coldbridge as cb

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
RELEASE = "e15fc8d"
"""The commit of version 1.0."""
PARTS = {
    "Balcony connector with a diagonal bar": "connector",
    "Slanted bar of 12 mm": "slanted_bar",
    **({"STEP bracket with a boss and holes": "cast_bracket"} if details.CAST_BRACKET.exists() else {}),
}
LARGE = {
    "Steel bracket of 2 mm in a square metre of wall": "bracket",
    "Round pin of 6 mm in the same wall": "pin",
    "Ground-floor corner with 20 m of soil": "ground_corner",
    "Quarter of the BESTEST slab GC30b": "bestest",
}


def peak_bytes() -> int:
    """Of this process."""
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def timed(work, repeats: int = 1):
    """The shortest wall time, and the outcome."""
    best = np.inf
    for _ in range(repeats):
        outcome, start = None, time.perf_counter()
        outcome = work()
        best = min(best, time.perf_counter() - start)
    return best, outcome


def warm_up() -> None:
    """Load all that a solve loads."""
    import pyamg  # noqa: F401

    cb.solve(details.case("2"))
    cb.solve(details.case("4"), tolerance=0.2)


def side_by_side(case: str) -> dict:
    """Both solvers in turn in one process."""
    import peer

    warm_up()
    detail, ours, theirs = details.case(case), np.inf, []
    for _ in range({"2": 15, "connector": 2}.get(case, 5)):
        seconds, result = timed(lambda: cb.solve(detail))
        ours = min(ours, seconds)
        for settings in peer.QUICKEST[case]:
            seconds, values = timed(lambda settings=settings: peer.couplings(detail, settings))
            if peer.error(case, values) <= peer.ACCURACY[case]:
                theirs.append((seconds, peer.error(case, values), str(settings)))
    values = [bounded.value for one, row in result.coupling.items() for other, bounded in row.items() if one < other]
    return {"ours": ours, "error": peer.error(case, values), "theirs": min(theirs), "accuracy": peer.ACCURACY[case]}


def solve(name: str, arguments: list, tolerance: float | None = None, repeats: int = 1, most: int = 0) -> dict:
    """One detail, from its geometry to its result."""
    warm_up()
    detail = getattr(details, name)(*arguments)
    if most:
        os.environ["COLDBRIDGE_MAX_UNKNOWNS"] = str(most)
    steps, before = [], peak_bytes()
    seconds, result = timed(lambda: cb.solve(detail, tolerance=tolerance, progress=steps.append), repeats)
    last = {"unknowns": steps[-1].unknowns, "gap": steps[-1].gap, "met": result.checks["mesh"].passed}
    return {"seconds": seconds, "peak": peak_bytes(), "added": peak_bytes() - before, **last}


def apart(function, *arguments, checkout: str | Path = PAGE.parents[1]) -> dict:
    """Call one of the two functions above in a new process, on the code of a checkout."""
    command = [sys.executable, __file__, "--call", json.dumps([function.__name__, *arguments])]
    variables = {**os.environ, "PYTHONPATH": str(checkout)}
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True, timeout=600, env=variables)
    return json.loads(done.stdout.splitlines()[-1])


def verdict(met: bool) -> str:
    """A cell of a table."""
    return "met" if met else "**missed**"


def peer():
    """Against NGSolve."""
    yield "Case", "Accuracy", "NGSolve", "Its error", "Its settings", "coldbridge", "Its error", "Ratio", "Target: 1"
    for case in ("2", "3", "4", "connector"):
        found = apart(side_by_side, case)
        seconds, error, settings = found["theirs"]
        ratio = found["ours"] / seconds
        theirs, ours = (
            (f"{seconds:.3f} s", f"{error:.3%}", settings),
            (f"{found['ours']:.3f} s", f"{found['error']:.3%}"),
        )
        met = ratio <= 1 and found["error"] <= found["accuracy"]
        yield case, f"{found['accuracy']:.2%}", *theirs, *ours, f"{ratio:.2f}", verdict(met)


def tight():
    """A tolerance of 0.001 in 3D."""
    yield "Case", "Default", "`tolerance=1e-3`", "Gap", "Memory", "Ratio", "Target: 15, and 3 GB"
    for case in ("3", "4"):
        usual, found = (apart(solve, "case", [case], tolerance, 2) for tolerance in (None, 1e-3))
        ratio = found["seconds"] / usual["seconds"]
        cells = f"{usual['seconds']:.2f} s", f"{found['seconds']:.2f} s", f"{found['gap']:.3%}", gigabytes(found)
        yield case, *cells, f"{ratio:.1f}", verdict(found["met"] and ratio <= 15 and found["peak"] < 3e9)


def gigabytes(found: dict) -> str:
    """The peak of the whole process."""
    return f"{found['peak'] / 1e9:.2f} GB"


def parts():
    """Solids that fit no grid, against the first release."""
    yield "Detail", "Version 1.0", "Unknowns", "Gap", "Time", "Memory", "Ratio", "Target: ⅓"
    with tempfile.TemporaryDirectory() as old:
        archive = subprocess.check_output(["git", "archive", RELEASE, "coldbridge"], cwd=PAGE.parents[1])
        subprocess.run(["tar", "x", "-C", old], input=archive, check=True)
        for title, name in PARTS.items():
            before, found = apart(solve, name, [], checkout=old), apart(solve, name, [])
            then = f"{before['seconds']:.1f} s, {gigabytes(before)}{'' if before['met'] else ', unsettled'}"
            ratio = found["seconds"] / before["seconds"]
            cells = f"{found['unknowns']:,}", f"{found['gap']:.3%}", f"{found['seconds']:.1f} s", gigabytes(found)
            yield title, then, *cells, f"{ratio:.2f}", verdict(found["met"] and ratio <= 1 / 3)


def large():
    """Details that are thin and large at once."""
    yield "Detail", "Unknowns", "Gap", "Time", "Memory", "Target: 60 s, and 4 GB"
    for title, name in LARGE.items():
        found = apart(solve, name, [])
        met = found["met"] and found["seconds"] <= 60 and found["peak"] < 4e9
        yield (
            title,
            f"{found['unknowns']:,}",
            f"{found['gap']:.2%}",
            f"{found['seconds']:.1f} s",
            gigabytes(found),
            verdict(met),
        )


def growth():
    """Whole solves. Ratios are scaled to exactly ten times the size."""
    yield "What grows", "Small", "Large", "Time ratio", "Memory ratio", "Memory for each unknown", "Target"

    def row(title, small, big):
        scale = 10 * small["unknowns"] / big["unknowns"]
        ratios = [scale * big[key] / small[key] for key in ("seconds", "peak")]
        each = big["added"] / big["unknowns"]
        sizes = [
            f"{found['unknowns']:,} unknowns, {found['seconds']:.1f} s, {gigabytes(found)}" for found in (small, big)
        ]
        met = f"12: {verdict(max(ratios) <= 12)}; 3 kB: {verdict(each < 3000)}"
        return title, *sizes, *(f"{ratio:.1f}" for ratio in ratios), f"{each / 1000:.1f} kB", met

    for most in (70_000, 100_000, 120_000):
        sizes = (apart(solve, "case", ["4"], 1e-6, 1, limit) for limit in (most, 10 * most))
        yield row(f"Unknowns in 3D: case 4 refined to limits of {most:,} and {10 * most:,}", *sizes)
    yield row("Unknowns in 2D: a wall of 40 and 400 studs", *(apart(solve, "studs", [count]) for count in (40, 400)))
    small, big = (apart(solve, "studs", [count], None, 2) for count in (4, 40))
    ratio = big["seconds"] / small["seconds"]
    yield (
        "Regions in 2D: 4 and 40 studs",
        f"{small['seconds']:.2f} s",
        f"{big['seconds']:.2f} s",
        f"{ratio:.1f}",
        "",
        "",
        f"15: {verdict(ratio <= 15)}",
    )


def start():
    """Commands that must load no heavy library."""
    yield "Command", "Time", "Of gmsh, scikit-fem and VTK it loads"
    for words in (["--help"], ["u", "examples/u-values.toml"]):
        command = [sys.executable, "-X", "importtime", "-m", "coldbridge", *words]
        seconds, done = timed(
            lambda c=command: subprocess.run(c, capture_output=True, text=True, check=True, cwd=PAGE.parents[1]), 3
        )
        heavy = sorted(set(re.findall(r"\| +(gmsh|skfem|vtkmodules|pyvista)\b", done.stderr)))
        yield f"`coldbridge {' '.join(words)}`", f"{seconds:.2f} s", ", ".join(heavy) or "none"


def envelope():
    """The share of a solve that goes into reading the envelope, against the whole."""
    from coldbridge.analysis.kinds import kind_of
    from coldbridge.geometry.build import build_geometry
    from coldbridge.geometry.envelope.flanks import find_cuts

    wall = cb.Construction([(cb.Material("brick", 0.77), 0.25), (cb.Material("EPS", 0.036), 0.15)])
    slab = cb.Construction([(cb.Material("concrete", 2.3), 0.2)])
    details = {
        "Outer corner": cb.catalog.outer_corner(wall),
        "Balcony": cb.catalog.balcony(wall, slab, projection=1.5),
        "Window jamb": cb.catalog.window_jamb(wall, frame_u=1.2),
    }
    yield "Junction", "Solve", "Reading its envelope", "Share"
    for name, detail in details.items():
        geometry = build_geometry(detail)
        whole = min(timeit.repeat(partial(cb.solve, detail), number=1, repeat=8))
        steps = (partial(find_cuts, geometry.model), kind_of(geometry, 2e-4).read_envelope)
        reading = sum(min(timeit.repeat(step, number=1, repeat=8)) for step in steps)
        yield name, f"{1000 * whole:.0f} ms", f"{1000 * reading:.1f} ms", f"{reading / whole:.0%}"


def machine():
    """What it ran on."""
    import platform

    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pyamg", "ngsolve"))
    yield "Processor", "Cores", "Load before the run", "Python", "Libraries"
    yield (
        model[1] if model else platform.machine(),
        str(os.cpu_count()),
        f"{os.getloadavg()[0]:.1f}",
        platform.python_version(),
        libraries,
    )


TABLES = {part.__name__: part for part in (machine, peer, parts, tight, large, growth, start, envelope)}


def main() -> None:
    """Run the parts that are named, or all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(TABLES))
    parser.add_argument("--write", action="store_true")
    parser.add_argument("--call", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.call:
        name, *arguments = json.loads(options.call)
        print(json.dumps({"solve": solve, "side_by_side": side_by_side}[name](*arguments)))
        return
    for name in options.parts or TABLES:
        head, *rows = TABLES[name]()
        table = "".join(f"| {' | '.join(cells)} |\n" for cells in (head, ["---"] * len(head), *rows))
        print(table, flush=True)
        if options.write:
            before, mark, rest = PAGE.read_text(encoding="utf-8").partition(f"<!-- {name} -->\n")
            PAGE.write_text(before + mark + table + re.sub(r"\A(\|.*\n)*", "", rest), encoding="utf-8")


if __name__ == "__main__":
    main()

"""Variants per minute on one and two workers, and memory on the way, as a Markdown table.

    python benchmarks/sweep.py [VARIANTS]

It sweeps examples/junction.toml at the default tolerance, and keeps its rows as the command does. It needs psutil,
which comes with the extra "cluster".
"""

import sys
import tempfile
import time
from pathlib import Path

import psutil

import coldbridge as cb

FILE = Path(__file__).parents[1] / "examples" / "junction.toml"
SHARES = (0.1, 0.5, 1.0)


def measure(count: int, workers: int) -> tuple[float, float, list[float], list[float]]:
    """Seconds, CPU seconds, and the MB of the main process and of the largest worker at each share of the sweep."""
    main, own, largest, cpu = psutil.Process(), [], [], []
    marks = [max(round(share * count), 1) for share in SHARES]

    def watch(done: int, _: int) -> None:
        if done in marks:
            own.append(main.memory_info().rss / 1e6)
            largest.append(max(child.memory_info().rss for child in main.children(recursive=True)) / 1e6)
            cpu.append(sum(sum(child.cpu_times()[:2]) for child in main.children(recursive=True)))

    # Sizes recur throughout, so that growing memory would be a leak and not a larger model.
    rows = [
        {"constructions.wall.layers.eps": 60 + 6 * (n % 40), "materials.connector": 0.08 + 0.01 * (n // 40)}
        for n in range(count)
    ]
    with tempfile.TemporaryDirectory() as folder:
        start, spent = time.perf_counter(), time.process_time()
        table = cb.sweep(FILE, rows, out=Path(folder, "table.csv"), workers=workers, progress=watch)
        seconds, spent = time.perf_counter() - start, time.process_time() - spent
    if set(table["status"]) != {"ok"}:
        sys.exit(f"Not every variant passed: {set(table['reason'])}")
    return seconds, cpu[-1] + spent, own, largest


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    shares = ", ".join(f"{share:.0%}".replace("%", " %") for share in SHARES)
    print("| Workers | Variants | Variants per minute | Speed-up | CPU s per variant ", end="")
    print(f"| Main process, MB after {shares} | Largest worker, MB |\n|{'---:|' * 7}")
    first = None
    for workers in (1, 2):
        seconds, cpu, *memory = measure(count, workers)
        first = first or seconds
        cells = [workers, count, f"{60 * count / seconds:.0f}", f"{first / seconds:.2f}", f"{cpu / count:.3f}"]
        cells += [", ".join(f"{mb:.0f}" for mb in each) for each in memory]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()

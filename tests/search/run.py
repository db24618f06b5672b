"""A long search, on Linux or macOS: ``python -m search.run details 0:10000``, in the folder of the tests.

It prints a line for each seed, and exits with 1 if any was a FAULT. A seed that hangs or crashes stops no other.
"""

import argparse
import faulthandler
import importlib
import multiprocessing
import os
import resource
import signal
import sys
import time
import traceback
import warnings


def _work(options, seed, stop, faults, again):
    """Try the seeds up to ``stop``. ``again`` is one that has ended the last process."""
    lines = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # The CAD kernels print.
    search = importlib.import_module(f"search.{options.subject}")
    resource.setrlimit(resource.RLIMIT_DATA, (options.megabytes << 20,) * 2)
    for alarm in (signal.SIGPROF, signal.SIGALRM):
        faulthandler.register(alarm, chain=True)  # Shows where it hangs, and then ends the process.
    warnings.simplefilter("error", RuntimeWarning)  # An overflow, which a user would see printed.
    while seed.value < stop:
        kind, start = options.kind or search.kind_of(seed.value), time.process_time()
        signal.setitimer(signal.ITIMER_PROF, options.seconds)
        signal.alarm(10 * options.seconds)
        try:
            outcome = search.outcome(kind, seed.value, **({"apart": True} if seed.value == again else {}))
        except Exception as error:
            traceback.print_exc()
            outcome, faults.value = f"FAULT {error!r}", faults.value + 1
        print(seed.value, kind, f"{time.process_time() - start:.2f}", outcome, file=lines, flush=True)
        seed.value += 1


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("subject", choices=("details", "files"))
    parser.add_argument("seeds", metavar="FIRST:STOP")
    parser.add_argument("--kind", help="only this kind of detail or file")
    parser.add_argument("--seconds", type=int, default=30, help="of CPU time for each seed")
    parser.add_argument("--megabytes", type=int, default=4000)
    options = parser.parse_args()
    first, stop = map(int, options.seeds.split(":"))
    seed, faults = (multiprocessing.Value("q", start, lock=False) for start in (first, 0))
    again = None
    while seed.value < stop:
        worker = multiprocessing.Process(target=_work, args=(options, seed, stop, faults, again))
        worker.start()
        worker.join()
        if options.subject == "files" and seed.value != again:
            again = seed.value  # It may have been a CAD kernel, which the program keeps in a process of its own.
        elif seed.value < stop:
            print(seed.value, "- - FAULT: a hang or a crash, with exit code", worker.exitcode, flush=True)
            seed.value, faults.value = seed.value + 1, faults.value + 1
    sys.exit(faults.value > 0)


if __name__ == "__main__":
    main()

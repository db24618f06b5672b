"""A sweep from start to finish."""

import contextlib
import numbers
import os
import queue
import sys
import traceback
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from coldbridge._base import limits
from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike, check_output
from coldbridge._base.messages import Message
from coldbridge._base.validation import positive
from coldbridge._base.version import version
from coldbridge.formats.detail.document import load
from coldbridge.geometry.detail.detail import Detail
from coldbridge.sweeps import pools
from coldbridge.sweeps.job import Job, unpack
from coldbridge.sweeps.journal import Entry, Journal, journal_of, opened
from coldbridge.sweeps.progress import Progress, shown
from coldbridge.sweeps.sources import FunctionSource, Source, file_source, fingerprint
from coldbridge.sweeps.table import Rows, Table, check_table_path
from coldbridge.sweeps.variants import Variants, from_python, from_table, in_file
from coldbridge.sweeps.worker import INSIDE, Order


def sweep(
    source: Callable[..., Detail] | PathLike,
    variants: Mapping[str, Any] | Iterable[Mapping[str, Any]] | PathLike,
    *,
    out: PathLike | None = None,
    columns: Sequence[str] | None = None,
    tolerance: float | None = None,
    workers: int | None = None,
    client: Any = None,
    timeout: float | None = None,
    progress: bool | Progress = True,
    allow_scripts: bool = False,
) -> Table:
    """Solve many variants of a detail. One that fails or crashes becomes a row with its reason.

    Args:
        source: A function of keyword arguments that returns a detail, or the path of a detail file.
        variants: The values of each parameter, of which every combination is solved; or rows, each a mapping; or, for
            a detail file, the path of a table. A file's parameters are dotted paths, with values in its own unit.
        out: A .csv or .xlsx file for the table. Finished rows are then kept beside it, and the same call resumes.
        columns: Patterns for the dotted paths of the result that become columns, as in ``["psi.*", "flanks.*.U"]``.
        tolerance: As in `solve`.
        workers: How many processes to use on this computer. By default one for each core.
        client: A Dask client, or the address of a scheduler, to solve on a cluster instead.
        timeout: Seconds after which a variant is stopped.
        progress: Show a bar, if there is a terminal. Or a function that is told the rows finished, and their total.
        allow_scripts: Let a ``.geo`` script that the file names run. Such a script can run any program.
    """
    if isinstance(variants, str | os.PathLike):
        plan = prepare(source, None, table=variants, allow_scripts=allow_scripts)
    else:
        plan = prepare(source, from_python(variants), allow_scripts=allow_scripts)
    return run(
        *plan,
        out=out,
        columns=columns,
        tolerance=tolerance,
        workers=workers,
        client=client,
        timeout=timeout,
        progress=progress,
    )


def prepare(
    source: Callable[..., Detail] | PathLike,
    variants: Variants | None,
    *,
    table: PathLike | None = None,
    allow_scripts: bool = False,
) -> tuple[Source, Variants]:
    """Check the variants against what makes their details. The rows of a ``table`` are combined with them."""
    if callable(source):
        if variants is None:
            raise InputError(Message("sweep.table_for_function"))
        (function := FunctionSource(source)).check(next(iter(variants)))
        return function, variants
    if not isinstance(source, str | os.PathLike):
        raise InputError(Message("sweep.bad_source", value=source))
    document = load(source)
    document.validated()
    rows, places, notes = from_table(table, document) if table is not None else ([], [], [])
    axes: list[Any] = [rows] if rows else []
    if variants is not None:
        variants, more = in_file(variants, document)
        axes, places = [*axes, *variants.axes], [*places, *more]
    variants = Variants(axes)
    tables = [] if table is None else [Path(table)]
    return file_source(document, places, variants, tables, notes, allow_scripts=allow_scripts), variants


def run(
    source: Source,
    variants: Variants,
    *,
    out: PathLike | None,
    columns: Sequence[str] | None,
    tolerance: float | None,
    workers: int | None,
    client: Any,
    timeout: float | None,
    progress: bool | Progress,
) -> Table:
    """Solve prepared variants. The options are those of `sweep`."""
    if INSIDE in os.environ:
        raise InputError(Message("sweep.nested"))
    if workers is not None and (not isinstance(workers, numbers.Integral) or workers < 1):
        raise InputError(Message("sweep.bad_workers", value=workers))
    if workers is not None and client is not None:
        raise InputError(Message("sweep.workers_and_cluster"))
    if tolerance is not None and positive(tolerance, Message("solve.tolerance")) >= 1:
        raise InputError(Message("sweep.tolerance_too_wide", value=tolerance))
    path = None if out is None else check_table_path(out, source.files)
    if path:
        check_output(journal_of(path), source.files)
    job = Job(source, tolerance, version())
    variables = {name: os.environ[name] for name in map(limits.variable, limits.DEFAULTS) if name in os.environ}
    seconds = None if timeout is None else min(positive(timeout, Message("sweep.timeout")), 1e6)
    order = Order(uuid.uuid4().hex, _pickled(job, Message("sweep.function")), variables, seconds)
    rows = Rows(variants, columns)
    place = pools.local(order, int(workers or pools.cores())) if client is None else pools.cluster(order, client)
    with place as pool, opened(path) as journal, shown(progress, "Variants") as show:
        show(0, len(variants))
        for done, (index, cells, reused) in enumerate(_finished(job, variants, pool, journal), 1):
            rows.put(index, unpack(cells), reused=reused)
            show(done, len(variants))
    table = rows.table(source.notes, source.files)
    if path:
        table.save(path)
    return table


def _pickled(value: Any, what: str) -> bytes:
    """Unlike the standard pickle, this carries lambdas and the functions of scripts and notebooks."""
    import cloudpickle

    # A worker that imported a module whose top level is still running would run that again, and this sweep with it.
    frames = (frame for frame, _ in traceback.walk_stack(None) if frame.f_code.co_name == "<module>")
    running = {frame.f_globals.get("__name__") for frame in frames} - cloudpickle.list_registry_pickle_by_value()
    modules = [sys.modules[name] for name in running if name in sys.modules]
    try:
        with contextlib.ExitStack() as undo:
            for module in modules:
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
            return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise InputError(Message("sweep.cannot_be_sent", what=what, reason=str(error))) from error


def _finished(job: Job, variants: Variants, pool: pools.Pool, journal: Journal) -> Iterator[tuple[int, bytes, bool]]:
    """The number and the cells of each variant as it is finished, and whether they are from an earlier run."""
    settings, stamp = (job.version, job.tolerance, limits.limit("unknowns")), job.source.stamp
    ready: queue.SimpleQueue[tuple[Any, int, str, Entry | None]] = queue.SimpleQueue()
    waiting = 0

    def collect() -> tuple[int, bytes, bool]:
        while True:
            with contextlib.suppress(queue.Empty):  # On Windows, Ctrl-C cannot break a wait without a timeout.
                future, index, key, kept = ready.get(timeout=0.2)
                break
        detail, cells = pool.answer(future)
        if reused := cells is None:
            assert kept
            cells = kept.cells
        assert cells
        if detail and (stamp or not reused):
            journal.put(key, Entry(stamp, detail, cells))
        return index, cells, reused

    for index, inputs in enumerate(variants):
        kept = journal.get(key := fingerprint(settings, inputs))
        if kept and stamp and kept.stamp == stamp:
            yield index, kept.cells, True
            continue
        future = pool.submit(_pickled((inputs, kept and kept.detail), Message("sweep.value")))
        future.add_done_callback(lambda future, rest=(index, key, kept): ready.put((future, *rest)))
        waiting += 1
        while waiting >= pool.window or not ready.empty():
            waiting -= 1
            yield collect()
    for _ in range(waiting):
        yield collect()

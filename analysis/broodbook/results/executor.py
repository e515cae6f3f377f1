"""Fits the analyses that have no stored result, the slow ones in parallel."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.queues import SimpleQueue

from broodbook.errors import BroodbookError, InputError
from broodbook.results.analysis import Analysis
from broodbook.results.registry import METHODS
from broodbook.results.store import Store

Report = Callable[[str, str], None]
"""Takes what is being worked on, and how far it has come."""

_messages: "SimpleQueue[tuple[str, str]]"


def fit_missing(analyses: Iterable[Analysis], store: Store, report: Report, jobs: int | None = None) -> None:
    """Each fit is stored as it ends, so one that fails or is interrupted loses no other."""
    missing = {analysis.key: analysis for analysis in analyses if store.load(analysis.key) is None}
    while missing:
        ready = [each for each in missing.values() if not any(feed.key in missing for feed in each.feeds.values())]
        for analysis in ready:
            if not METHODS[analysis.method].slow:
                store.result(analysis)
            del missing[analysis.key]
        if slow := [analysis for analysis in ready if METHODS[analysis.method].slow]:
            _fit_in_parallel(slow, store, report, jobs)


def _fit_in_parallel(slow: list[Analysis], store: Store, report: Report, jobs: int | None) -> None:
    order = list(METHODS)  # the slowest method is registered first
    slow.sort(key=lambda analysis: order.index(analysis.method))
    context = multiprocessing.get_context("spawn")
    messages = context.SimpleQueue()
    workers = min(jobs or _usable_cores(), len(slow))
    with ProcessPoolExecutor(workers, context, _start_worker, (messages,)) as pool:
        futures = [pool.submit(_fit, analysis, store) for analysis in slow]
        try:
            running = True
            while running:
                running = bool(wait(futures, timeout=0.2).not_done)
                while not messages.empty():
                    report(*messages.get())
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise
    errors = [error for future in futures if (error := future.exception())]
    if errors and all(isinstance(error, InputError) for error in errors):
        raise InputError(*(problem for error in errors for problem in error.args))
    failures = []
    for analysis, future in zip(slow, futures, strict=True):
        if isinstance(error := future.exception(), BrokenProcessPool):
            failures.append(f"{analysis.title}: A fitting process was killed. If memory ran out, use fewer --jobs.")
        elif error:
            failures.append(f"{analysis.title}: The fit failed. {error}")
    if failures:
        raise BroodbookError("\n".join(failures))


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_worker(messages: "SimpleQueue[tuple[str, str]]") -> None:
    global _messages
    _messages = messages
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what an interrupt means
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _fit(analysis: Analysis, store: Store) -> None:
    started = time.monotonic()
    store.result(analysis, lambda message: _messages.put((analysis.title, message)))
    _messages.put((analysis.title, f"fitted in {time.monotonic() - started:.0f} s"))

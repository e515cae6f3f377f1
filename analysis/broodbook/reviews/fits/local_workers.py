"""Runs fits, and other heavy work, in processes on this machine."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from multiprocessing.queues import SimpleQueue
from typing import TypeVar

from broodbook.errors import BroodbookError
from broodbook.reviews.fits.task import Outcome, Task
from broodbook.statistics.result import Result

Made = TypeVar("Made")
KILLED = "A fitting process was killed. If memory ran out, use fewer --jobs."
KILLED_APART = "The process that writes the manuscript was killed. If memory ran out, build a part with --stock."
_messages: "SimpleQueue[tuple[str, str]]"


def run_locally(tasks: list[Task], report: Callable[[str, str], None], jobs: int | None) -> Iterator[Outcome]:
    return _run([partial(_fit, task) for task in tasks], report, min(jobs or _usable_cores(), len(tasks)), KILLED)


def apart(job: Callable[[], Made], report: Callable[[str, str], None] = print) -> Made:
    """Does the job in a process of its own, which gives all its memory back. The job reports through `tell`."""
    [(_, outcome)] = _run([job], report, 1, KILLED_APART)
    if isinstance(outcome, BaseException):
        raise outcome
    return outcome


def tell(title: str, message: str) -> None:
    _messages.put((title, message))


def _run(
    jobs: Sequence[Callable[[], Made]], report: Callable[[str, str], None], processes: int, killed: str
) -> Iterator[tuple[int, Made | BaseException]]:
    context = multiprocessing.get_context("spawn")
    messages = context.SimpleQueue()
    with ProcessPoolExecutor(processes, context, _start_worker, (messages,)) as pool:
        waiting = {pool.submit(job): place for place, job in enumerate(jobs)}
        try:
            while waiting:
                done = wait(waiting, timeout=0.2, return_when=FIRST_COMPLETED).done
                while not messages.empty():
                    report(*messages.get())
                for future in done:
                    error = future.exception()
                    yield (
                        waiting.pop(future),
                        BroodbookError(killed) if isinstance(error, BrokenProcessPool) else error or future.result(),
                    )
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise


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


def _fit(task: Task) -> Result:
    started = time.monotonic()
    result = task.run(partial(tell, task.title))
    tell(task.title, f"fitted in {time.monotonic() - started:.0f} s")
    return result

"""Starts and stops the process in which the builder runs, and carries the messages between the two."""

import _thread
import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from broodbook.manuscript.preview.status import Note, Status

SECONDS_TO_END = 3


class BuilderProcess:
    def __init__(self, root: Path, work: Path, status: Status, hear: Callable[[Status | Note | None], None]) -> None:
        """`hear` is called from another thread, and with None when the process has ended."""
        context = multiprocessing.get_context("spawn")
        (news, their_news), (their_orders, self._orders) = context.Pipe(False), context.Pipe(False)
        self._process = context.Process(target=_keep_up, args=(root, work, status, their_orders, their_news))
        self._process.start()
        their_news.close()
        their_orders.close()

        def listen() -> None:
            with suppress(EOFError, OSError), news:
                while True:
                    hear(news.recv())
            hear(None)

        self._listener = threading.Thread(target=listen, daemon=True)
        self._listener.start()

    def send(self, wanted: frozenset[str] | None) -> None:
        """The pages to write first; or None, when a file may have changed."""
        with suppress(OSError):
            self._orders.send(wanted)

    def stop(self) -> None:
        self._orders.close()
        self._process.join(SECONDS_TO_END + 1)
        self._process.kill()
        self._process.join()
        self._listener.join(SECONDS_TO_END)


def _keep_up(root: Path, work: Path, status: Status, orders: Any, news: Any) -> None:
    """Ends when the server hangs up or is killed, and takes its fits and kernels with it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server decides what an interrupt means
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    wanted: set[str] = set()
    woken = threading.Event()

    def listen() -> None:
        with suppress(EOFError, OSError):
            while True:
                if (pages := orders.recv()) is None:
                    woken.set()
                else:
                    wanted.intersection_update(pages)
                    wanted.update(pages)
        _thread.interrupt_main(signal.SIGTERM)
        woken.set()
        time.sleep(SECONDS_TO_END)
        os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    from broodbook.manuscript.preview.builder import Builder  # the server needs none of what this imports

    with suppress(BrokenPipeError, SystemExit):
        Builder(root, work, status, news.send, wanted, woken).run()
    gc.freeze()  # freeing the pages one by one would take seconds

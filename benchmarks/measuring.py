"""Runs a command, and measures it together with the processes that it starts."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).parent.parent
BROODBOOK = (sys.executable, "-m", "broodbook")

# Each benchmark starts as on a new installation: with bytecode, and with none of the user's compiled programs.
compileall.compile_dir(ROOT / "analysis", quiet=1)
CACHE = tempfile.TemporaryDirectory()
os.environ["BROODBOOK_CACHE"] = CACHE.name


@dataclass(frozen=True)
class Measured:
    seconds: float
    cpu_seconds: float
    gigabytes: float
    output: str
    log: str

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.cpu_seconds:.1f} CPU s, {self.gigabytes:.2f} GB"


def measure(*commands: tuple[str | Path, ...], folder: Path = ROOT) -> Measured:
    """Several commands run side by side. Memory is the peak of them all together."""
    before, started, peak = os.times(), time.monotonic(), 0
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as log:
        running = [subprocess.Popen(command, cwd=folder, stdout=output, stderr=log) for command in commands]
        while None in [process.poll() for process in running]:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, sum(each.memory_info().rss for each in psutil.Process().children(recursive=True)))
            time.sleep(0.05)
        seconds, after = time.monotonic() - started, os.times()
        output.seek(0)
        log.seek(0)
        cpu = after.children_user + after.children_system - before.children_user - before.children_system
        measured = Measured(seconds, cpu, peak / 1e9, output.read(), log.read())
    if any(process.returncode for process in running):
        sys.exit(f"{commands[0]} failed:\n{measured.output[-2000:]}{measured.log[-2000:]}")
    return measured

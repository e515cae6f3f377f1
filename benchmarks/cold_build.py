"""Times a cold build of the example book, and measures the memory of all its processes together.

Run it on an idle machine: .venv/bin/python benchmarks/cold_build.py
"""

import shutil
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parent.parent


def build(book: Path) -> str:
    started, peak = time.monotonic(), 0
    process = psutil.Popen([sys.executable, "-m", "broodbook", "build"], cwd=book)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
        time.sleep(0.2)
    if process.returncode:
        sys.exit(process.returncode)
    return f"{time.monotonic() - started:.0f} s, {peak / 1e9:.1f} GB"


with tempfile.TemporaryDirectory() as folder:
    for name in ("chapters", "data"):
        shutil.copytree(ROOT / name, Path(folder, name))
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(ROOT / name, folder)
    cold, fitted = build(Path(folder)), build(Path(folder))
print(f"Cold: {cold}\nWith every fit stored: {fitted}")

"""Against a real Dask scheduler and two workers on loopback, which have none of the book's files."""

import json
import socket
import subprocess
import sys
import time
from dataclasses import replace

import distributed
import pytest

from books import DATA, small_book
from broodbook import BroodbookError
from broodbook.reviews.fits.executor import Workers, fit_missing
from broodbook.reviews.fits.store import Store
from broodbook.reviews.standalone import standalone_analysis
from commands import run

pytestmark = pytest.mark.xdist_group("cluster")
BROODS = DATA / "coghill-sockeye/brood_table.csv"


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")

    def start(*arguments):
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        return subprocess.Popen([*command, "--scheduler-file", "address.json"], cwd=folder, stderr=subprocess.DEVNULL)

    processes = {"scheduler": start("scheduler", "--port", "0")}
    processes |= {name: start("worker", "--no-nanny", "--nthreads", "1", "--name", name) for name in ("a", "b")}
    try:
        with distributed.Client(
            scheduler_file=str(folder / "address.json"), timeout=120, set_as_default=False
        ) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, processes
    finally:
        for process in processes.values():
            process.kill()
            process.wait()


def analysis(title, **settings):
    return replace(standalone_analysis("ricker", BROODS, None, settings), title=title)


def test_one_failure_is_named_and_the_others_are_kept_and_equal_local_ones(cluster, tmp_path):
    good, store = [analysis("first", seed=1), analysis("second", seed=2)], Store(tmp_path)
    broken = replace(analysis("broken-creek", seed=3), data=None)
    with pytest.raises(BroodbookError, match=r"^broken-creek: The fit failed[^\n]*$"):
        fit_missing([broken, *good], store, lambda *_: None, Workers(scheduler=cluster[0].scheduler.address))
    for each in good:
        remote, local = store.load(each.key), each.run()
        assert remote == local
        assert (remote.draws["beta"] == local.draws["beta"]).all()


def test_a_worker_killed_in_the_middle_of_a_fit_loses_nothing(cluster, tmp_path):
    client, processes = cluster
    analyses = "".join(
        f"  fit{seed}: {{method: ricker, data: broods.csv, ar1: true, seed: {seed}}}\n" for seed in range(4)
    )
    book = small_book(tmp_path, "", f"name: Creek\nspecies: sockeye\nanalyses:\n{analyses}")
    (book / "data/creek/broods.csv").write_bytes(BROODS.read_bytes())
    command = [sys.executable, "-m", "broodbook", "build", "--to", "html", "--scheduler", client.scheduler.address]
    with subprocess.Popen(command, cwd=book, stderr=subprocess.PIPE, text=True) as build:
        names = {address: each["name"] for address, each in client.scheduler_info()["workers"].items()}
        while not (busy := [address for address, stacks in client.call_stack().items() if stacks]):
            assert build.poll() is None, build.stderr.read()
            time.sleep(0.05)
        processes[names[busy[0]]].kill()
        told = build.communicate()[1]
    assert build.returncode == 0, told
    results = json.loads((book / "_build/results.json").read_text())["stocks"]["creek"]["analyses"]
    for seed in range(4):
        assert (
            results[f"fit{seed}"]["estimates"]["s_msy"]["value"]
            == analysis("", ar1=True, seed=seed).run().estimates["s_msy"].value
        )


def test_an_unreachable_scheduler_is_a_clear_error(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # held, and never listening
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        done = run(small_book(tmp_path, ""), "build", "--scheduler", address)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert f"No Dask scheduler answers at {address}" in done.stderr

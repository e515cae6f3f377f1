"""The path of a new user, from a wheel in a clean environment."""

import json
import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from books import DATA, ROOT, squeezed, texts


def test_a_spreadsheet_becomes_a_manuscript(tmp_path):
    unset = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "VIRTUAL_ENV")
    environment = {name: value for name, value in os.environ.items() if name not in unset}

    def call(*command, folder=tmp_path):
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    source = shutil.copytree(ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".*", "*build", "*.egg-info"))
    call(sys.executable, "-m", "venv", "clean")
    programs = tmp_path / "clean" / ("Scripts" if os.name == "nt" else "bin")
    call(programs / "pip", "wheel", "--no-deps", "--wheel-dir", "wheels", source)
    shutil.rmtree(source)
    call(programs / "pip", "install", "--no-compile", "-c", ROOT / "constraints.txt", *tmp_path.glob("wheels/*.whl"))

    broods = pd.read_csv(DATA / "coghill-sockeye/brood_table.csv")[["brood_year", "escapement", "total_return"]]
    broods.set_axis(["Year", "Spawner", "Recruit"], axis=1).to_excel(tmp_path / "escapements.xlsx", index=False)
    broodbook, review = programs / "broodbook", tmp_path / "my-review"
    call(broodbook, "new", "my-review")
    call(broodbook, "add", "../escapements.xlsx", "--name", "Speel Lake sockeye", "--species", "sockeye", folder=review)
    call(broodbook, "build", folder=review)

    stock = json.loads((review / "_build/results.json").read_text())["stocks"]["speel-lake-sockeye"]
    s_msy = stock["analyses"]["ricker"]["estimates"]["s_msy"]["value"]
    assert s_msy == pytest.approx(55_863, rel=0.03)  # Joy et al. (2021b), Table 6
    for form, text in texts(review).items():
        assert squeezed(f"is estimated at {round(s_msy, -2):,.0f}") in squeezed(text), form
        assert squeezed("Ricker, W. E. 1975") in squeezed(text), form
        assert not [words for words in ("Coghill", "Copper", "percentile", "telemetry") if words in text], form

    call(broodbook, "new", "example", "--example")
    assert "13 stocks are valid" in call(broodbook, "check", folder=tmp_path / "example")

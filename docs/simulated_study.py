"""Writes a small book about a SIMULATED radiotelemetry study, whose truth is known. No fish in it is real.

Run it as: python docs/simulated_study.py FOLDER
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

RUN = 30_000
# The true share of the run, and the mean day of the year on which it passes the tagging site.
AREAS = {"Early Fork": (0.35, 150), "Middle Fork": (0.25, 162), "Late Fork": (0.40, 175)}
ABOVE_TOWER = 0.6  # of the Middle Fork
SPREAD = 7
PERIODS = [120, 156, 168, 215]
TAGGING_RATES = np.array([0.03, 0.015, 0.006])  # the water rises, and fewer fish are caught
MARKS_PER_TAG = 6
SONAR_LAG = 2

STOCK = """name: simulated Chinook salmon
species: chinook
analyses:
  sonar:
    method: telemetry
    label: sonar weights
    data: fish.csv
    passage: {data: sonar.csv, lag: 2}
    escapements: {data: escapement.csv}
    index_streams: [Early Fork, above tower]
  marks:
    method: darroch
    data: recaptures.csv
    dates: [2021-04-30, 2021-06-05, 2021-06-17, 2021-08-02]
  darroch:
    based_on: sonar
    label: mark–recapture weights
    passage: {data: "analysis:marks", lag: null}
  unweighted: {based_on: sonar, label: no weights, passage: null, escapements: null}
"""
EXHIBITS = [
    *('table("fates")', 'text("tagging-rates")', 'figure("stratum-search")', 'table("strata")', 'figure("weights")'),
    *('text("mark-recapture")', 'table("recaptures")', 'table("mark-recapture")', 'table("consistency")'),
    *(
        'text("distribution")',
        'table("distribution")',
        'figure("areas")',
        'table("index-streams")',
        'table("subareas")',
    ),
    *('text("timing")', 'table("timing", "sonar")', 'figure("cumulative-timing")', 'figure("daily-timing")'),
    *('table("age-composition")', 'table("length-composition")'),
]


def simulate(seed: int) -> dict[str, pd.DataFrame]:
    """The tables of one season, by the name of their file."""
    random = np.random.default_rng(seed)
    shares, middles = np.array(list(AREAS.values())).T
    area = np.repeat(np.arange(len(AREAS)), (RUN * shares).round().astype(int))
    day = random.normal(middles[area], SPREAD).round().clip(PERIODS[0], PERIODS[-1] - 1)
    period = np.digitize(day, PERIODS) - 1
    dates = pd.Timestamp("2020-12-31") + pd.to_timedelta(day, "D")

    spawned, old = random.random(RUN) < 0.75, random.random(RUN) < 0.3
    tower = np.where(random.random(RUN) < ABOVE_TOWER, "above tower", "below tower")
    fish = pd.DataFrame(
        {
            "date": dates,
            "fate": np.where(spawned, "spawner", "censored"),
            "area": np.where(spawned, np.array(list(AREAS))[area], ""),
            "subarea": np.where(spawned & (area == 1), tower, ""),
            "age": np.where(old, "1.4", "1.3"),
            "length": random.normal(np.where(old, 860, 760), 35).round(),
        }
    )[random.random(RUN) < TAGGING_RATES[period]]

    marked, caught = random.random(RUN) < MARKS_PER_TAG * TAGGING_RATES[period], random.random(RUN) < 0.2
    upriver = np.digitize(day + random.normal(0, 3, RUN), PERIODS[1:-1])
    recaptures = pd.crosstab(np.where(marked, period, 3), np.where(caught, upriver, 3))
    recaptures.iloc[-1, -1] = 0  # the fish that neither sample saw
    sonar = (dates - pd.Timedelta(days=SONAR_LAG)).value_counts().sort_index().asfreq("D", fill_value=0)
    return {
        "fish": fish.sort_values("date", kind="stable"),
        "sonar": sonar.rename_axis("date").reset_index(name="passage"),
        "escapement": pd.DataFrame({"year": [2021], "escapement": [RUN], "se": [1500]}),
        "recaptures": recaptures,
    }


def write_book(folder: Path, seed: int = 1) -> None:
    data = folder / "data" / "simulated"
    data.mkdir(parents=True)
    for name, table in simulate(seed).items():
        table.to_csv(data / f"{name}.csv", index=False, header=name != "recaptures")
    cells = ['import broodbook\nstudy = broodbook.stock("simulated")', *(f"study.{each}" for each in EXHIBITS)]
    texts = {
        data / "stock.yml": STOCK,
        folder / "_config.yml": "title: A simulated study\nsphinx: {extra_extensions: [broodbook.manuscript]}\n",
        folder / "_toc.yml": "format: jb-book\nroot: simulated\n",
        folder / "simulated.md": "---\njupytext: {text_representation: {extension: .md, format_name: myst}}\n"
        "kernelspec: {name: python3, display_name: Python 3}\n---\n\n# A simulated study\n\nNo fish here is real.\n"
        + "".join(f"\n```{{code-cell}}\n{cell}\n```\n" for cell in cells),
    }
    for path, text in texts.items():
        with path.open("x", encoding="utf-8") as file:
            file.write(text)


if __name__ == "__main__":
    write_book(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)

"""Measures the bias and the coverage of the telemetry and Darroch estimators on simulated studies.

Run it as: PYTHONPATH=docs .venv/bin/python benchmarks/field_studies.py
"""

import tempfile
from pathlib import Path

import pandas as pd

import broodbook
from simulated_study import AREAS, RUN, write_book

STUDIES = 400
rows = []
for seed in range(STUDIES):
    with tempfile.TemporaryDirectory() as folder:
        write_book(Path(folder), seed)
        stock = Path(folder, "data/simulated/stock.yml")
        for analysis in ("unweighted", "sonar", "darroch"):
            shares = broodbook.fit("telemetry", stock, analysis=analysis, resamples=1000).frame("distribution")
            for area, value, lower, upper in shares[["area", "proportion", "lower", "upper"]].to_numpy():
                rows.append((analysis, area, value - AREAS[area][0], lower <= AREAS[area][0] <= upper))
        estimates = broodbook.fit("darroch", stock).estimates
        for name in ("abundance", "chapman"):
            found = estimates[name]
            rows.append(("marks", name, found.value / RUN - 1, found.lower <= RUN <= found.upper))
print(pd.DataFrame(rows, columns=["analysis", "quantity", "bias", "coverage"]).groupby(["analysis", "quantity"]).mean())

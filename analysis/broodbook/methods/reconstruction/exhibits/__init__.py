"""The exhibits of a run reconstruction."""

from broodbook.methods.exhibits import Entry, Exhibits
from broodbook.methods.reconstruction.exhibits import figures, prose, tables

EXHIBITS = Exhibits(
    tables={
        "projects": Entry(tables.projects_table),
        "reconstruction": Entry(tables.reconstruction_table),
        "scales": Entry(tables.scales_table),
        "starting-values": Entry(tables.starts_table, needs="starts"),
        "left-out": Entry(tables.left_out_table),
        "combined-run": Entry(tables.combined_table, needs="combined_run"),
    },
    figures={
        "reconstructed-runs": Entry(figures.abundance_figure),
        "precision": Entry(figures.precision_figure),
        "observed-fitted": Entry(figures.fitted_figure),
        "implied": Entry(figures.implied_figure),
        "left-out-runs": Entry(figures.left_out_figure),
    },
    texts={
        "reconstruction": Entry(prose.reconstruction_text),
        "goal-met": Entry(prose.goal_met_text, needs="chance_below"),
        "forecast": Entry(prose.forecast_text),
        "run-trend": Entry(prose.trend_text),
        "run-scale": Entry(prose.scale_text),
        "left-out": Entry(prose.left_out_text),
        "starting-values": Entry(prose.starts_text, needs="starts"),
        "combined-run": Entry(prose.combined_text, needs="combined_run"),
    },
    finding=prose.summary,
)

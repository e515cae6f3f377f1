"""Escapement from an index, such as a peak survey count, by the years that have both."""

from broodbook.methods.method import Method
from broodbook.methods.options import COUNT_CV, Option

METHOD = Method(
    __name__,
    name="expansion",
    summary="expansion of an index",
    sample="sample.csv",
    hints={"estimator": "regression  # through the origin, instead of the mean of the yearly ratios"},
    precedes_a_goal=True,
    objective="estimate the factor that expands an index of abundance to an escapement",
    headlines=("expansion", "escapement"),
    options=(
        Option("--estimator", "of the factor (default: mean-ratio)", choices=("mean-ratio", "regression")),
        COUNT_CV,
    ),
)

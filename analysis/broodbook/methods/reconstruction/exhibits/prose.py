"""Sentences about a run reconstruction."""

from broodbook.exhibits.exhibit import Text
from broodbook.exhibits.formats import (
    chance,
    count,
    fixed,
    goal_range,
    interval,
    listed,
    percent,
    sentences,
    several,
    significant,
    so_many_of,
    span,
    with_interval,
    year_runs,
    year_span,
)
from broodbook.exhibits.markup import escape
from broodbook.methods.reconstruction.exhibits.names import kind_name, project_name
from broodbook.methods.subject import Subject

RECENT_YEARS = 10
CLOSED_YEARS = 3
"""A harvest of zero for so many years in a row is worth a remark."""


def summary(subject: Subject) -> str:
    """For the abstract. Where the stock has a goal, that needs the room."""
    if subject.stock.plan.settings.goals:
        return latest_run(subject)
    result, last = subject.result, subject.result.years[-1]
    run, forecast = result.frame("run")["value"], result.estimates.get("forecast")
    return sentences(
        f"We reconstructed the runs of {subject.name} in {subject.years} from harvests and partial counts.",
        f"The run of {last}, at {with_interval(result.series['run'][last], significant, '95% confidence interval ')},",
        f"was {_against(run[last], run.mean())} the average, and left an escapement of",
        f"{significant(result.series['escapement'][last].value)}.",
        f"The forecast for {last + 1} is {interval(forecast, significant)} fish." if forecast else "",
    )


def latest_run(subject: Subject) -> str:
    last = subject.result.years[-1]
    run, escapement = (subject.result.series[name][last] for name in ("run", "escapement"))
    return (
        f"The {last} run of {subject.name} is estimated at "
        f"{with_interval(run, count, '95% confidence interval ')}, and "
        f"the escapement at {with_interval(escapement, count)}."
    )


def reconstruction_text(subject: Subject) -> Text:
    result = subject.result
    run, cv = result.frame("run")["value"], result.frame("run_cv")["value"]
    errors = [
        f"{fixed(each.value)} for {kind_name(name.removeprefix('cv.'))} data"
        for name, each in result.estimates.items()
        if name.startswith("cv.")
    ]
    return Text(
        sentences(
            latest_run(subject),
            f"Over {subject.years}, the run averaged {count(run.mean())} and ranged from {count(run.min())} in",
            f"{run.idxmin()} to {count(run.max())} in {run.idxmax()}. The CV of the last run is "
            f"{percent(cv.iloc[-1])};",
            f"that of all years averages {percent(cv.mean())} and ranges from {percent(cv.min())} to "
            f"{percent(cv.max())}.",
            f"The CV of a single observation is estimated at {listed(errors)}." if errors else "",
            subject.warnings_in_bold,
        )
    )


def goal_met_text(subject: Subject) -> Text:
    result, last = subject.result, subject.result.years[-1]
    goal = result.settings["goal"]
    below, within, above = (result.series[f"chance_{name}"][last].value for name in ("below", "within", "above"))
    parts = f": {chance(within)} that it lay within the goal, and {chance(above)} that it lay above" if goal[1] else ""
    return Text(
        f"The chance that the {last} escapement reached the goal of {goal_range(goal)} is {chance(1 - below)}{parts}."
    )


def forecast_text(subject: Subject) -> Text:
    e, last = subject.result.estimates, subject.result.years[-1]
    if "forecast" not in e:
        return Text("No forecast can be made, because no recent year follows another with a run.")
    forecast = e["forecast"]
    return Text(
        f"The forecast for {last + 1} is {span(forecast.lower or 0, forecast.upper or 0, significant)} "
        f"fish: the {last} run, "
        f"give or take {percent(e['forecast_error'].value)}. That is the mean error over the last "
        f"{several(e['forecast_years'].value, 'year')} of taking each run to equal the one before. It is "
        "not a confidence "
        "interval, and runs will often fall outside it."
    )


def trend_text(subject: Subject) -> Text:
    """The last run against the record, and the last ten years against those before if there are as many."""
    run, rate, escapement = (subject.result.frame(name)["value"] for name in ("run", "harvest_rate", "escapement"))
    last, smaller = run.index[-1], int((run < run.iloc[-1]).sum())
    parts = [
        f"The {last} run was {_against(run[last], run.mean())} the average of {year_span(run.index)}, and larger than",
        f"{so_many_of(smaller, len(run) - 1, 'other runs')}.",
    ]
    recent, earlier = run.index[-RECENT_YEARS:], run.index[:-RECENT_YEARS]
    if len(earlier) >= RECENT_YEARS:
        now, before = run[recent].mean(), run[earlier].mean()
        parts += [
            f"The runs of {year_span(recent)} averaged {significant(now)} fish, {_against(now, before)} the",
            f"{significant(before)} of earlier years. Fisheries took {percent(rate[recent].mean())} of them, against",
            f"{percent(rate[earlier].mean())} before, and escapement averaged",
            f"{significant(escapement[recent].mean())}, against {significant(escapement[earlier].mean())}.",
        ]
    harvests = subject.result.frame("harvests").set_index("year")
    for header, fish in harvests.items():
        if (fish > 0).any() and (fish.iloc[-CLOSED_YEARS:] == 0).all():
            name = escape(project_name(subject, str(header)))
            parts.append(f"No “{name}” harvest is recorded after {int(fish.index[fish > 0][-1])}.")
    return Text(sentences(*parts))


def scale_text(subject: Subject) -> Text:
    given = subject.result.frame("run_estimate")["value"]
    estimates = "an independent estimate" if len(given) == 1 else "independent estimates"
    return Text(
        f"The counts show how the runs differ from year to year, but not how large they are. That rests on {estimates} "
        f"of the run in {listed(year_runs(given.index))} ({_between(given.min(), given.max())} fish). A bias there "
        "would carry over to every year, and a lasting change in the share of the fish that a project sees would "
        "distort the trend. The intervals allow for neither."
    )


def _against(fish: float, usual: float) -> str:
    change = fish / usual - 1
    return f"{percent(abs(change))} {'above' if change > 0 else 'below'}" if abs(change) >= 0.005 else "close to"


def left_out_text(subject: Subject) -> Text:
    result, last = subject.result, subject.result.years[-1]
    e, base, cases = result.estimates, result.series["run"][last], result.frame("left_out").dropna()
    kinds = [name.removeprefix("least_implied.") for name in e if name.startswith("least_implied.")]
    alone = [
        f"{_between(e[f'least_implied.{kind}'].value, e[f'greatest_implied.{kind}'].value)} ({kind_name(kind)})"
        for kind in kinds
    ]
    grouped = [
        f"{significant(run)} "
        + (f"with only the {kind_name(kind)} counts" if case == "only" else f"without {escape(name)}")
        for case, kind, name, run in cases[["case", "kind", "name", "run"]].to_numpy()
        if case != "project"
    ]
    single = cases["run"][cases["case"] == "project"]
    inside = sum((base.lower or 0) <= run <= (base.upper or 0) for run in cases["run"])
    if cases.empty:
        return Text(f"Too little was counted in {last} to leave anything out.")
    return Text(
        sentences(
            f"Taken one at a time, the counts of {last} imply escapements of {listed(alone)}." if alone else "",
            f"The run would be {listed(grouped)}." if grouped else "",
            f"Leaving out any one project gives {_between(single.min(), single.max())}." if len(single) else "",
            f"The interval of the full model holds {so_many_of(inside, len(cases), 'estimates')} of the {last} run.",
        )
    )


def starts_text(subject: Subject) -> Text:
    tried = subject.result.frame("starts")
    fits, converged = len(tried) * max(subject.result.settings["starts"], 2), tried["converged"].sum()
    largest = tried["largest_difference"].max()
    moved = "less than one fish" if largest < 1 else f"up to {count(largest)} fish" if converged else ""
    return Text(
        f"The model was fitted again from {count(fits)} other starting values. "
        f"{'All' if converged == fits else count(converged)} converged"
        + (f", and the runs moved by {moved}." if moved else ".")
    )


def combined_text(subject: Subject) -> Text:
    result = subject.result
    last, threshold = max(result.series["combined_run"]), result.settings["combined"]["threshold"]
    total = result.series["combined_run"][last].value
    return Text(
        f"Together, the {several(len(result.tables['other_rivers']), 'river')} had a run of {count(total)} in "
        f"{last}, which "
        f"is {'at or below' if total <= threshold else 'above'} the threshold of {count(threshold)}. Allowing for the "
        f"error of this reconstruction, the chance that the total was at or below it is "
        f"{chance(result.series['chance_under_threshold'][last].value)}."
    )


def _between(least: float, most: float) -> str:
    return significant(least) if significant(least) == significant(most) else span(least, most, significant)

"""Tables of a Bayesian spawner-recruit analysis."""

from dataclasses import replace
from functools import partial

from broodbook.exhibits.exhibit import Table, numbers, words
from broodbook.exhibits.formats import Format, capitalized, count, fixed, listed, rounded_fish, sentences
from broodbook.exhibits.goal_wording import distinct_ranges, no_ranges_table, which_goals
from broodbook.exhibits.markup import S_MSY, escape
from broodbook.exhibits.quantities import QUANTITIES, in_tables
from broodbook.inputs.settings.goals import bounds_by_side
from broodbook.methods.families.curves.text import CURVE_WORDING, conventions
from broodbook.methods.subject import Subject
from broodbook.statistics.profiles import PERCENTS, PROFILES
from broodbook.statistics.result import Result


def parameters_table(subject: Subject) -> Table:
    labels = {key: escape(text) for name in subject.analyses for key, text in subject.observation_labels(name).items()}
    shown = subject.with_originals()
    present = dict.fromkeys(name for _, result in shown for name in result.estimates)
    own = {name: each for _, result in shown for name, each in subject.wording(result).parameters(result).items()}
    names = [name for name in QUANTITIES if name in present]
    names += [name for kind in ("scale.", "sigma.") for name in present if name.startswith(kind)]
    rows = {name: described for name in names if (described := CURVE_WORDING.describe(name, labels))}
    rows = own | rows | {name: each for _, result in shown for name, each in _further(subject, result).items()}
    columns = [words("Parameter", [label for label, _ in rows.values()])]
    for label, result in shown:
        spanner = escape(capitalized(label)) if len(shown) > 1 else ""
        found = [result.estimates.get(name) for name in rows]
        styles = [in_tables(result, name, style) for name, (_, style) in rows.items()]
        for heading, part in (("Median", "value"), ("2.5%", "lower"), ("97.5%", "upper"), ("CV", "cv")):
            values = [getattr(estimate, part, None) for estimate in found]
            columns.append(numbers(heading, values, fixed if part == "cv" else styles, spanner))
    return Table(
        f"Posterior estimates of parameters and reference points for {subject.name}, {subject.years}.",
        columns,
        sentences(
            conventions(subject),
            "The *α* shown is uncorrected, and *β* is per fish." * ("ln_alpha_recent" in present),
            "Recent values take the productivity of the last five broods.",
            "CV is the width of the 95% interval divided by 3.92 times the median.",
        ),
    )


def _further(subject: Subject, result: Result) -> dict[str, tuple[str, Format]]:
    """The reference points that only its kind of curve has."""
    own = subject.wording(result).quantities
    return {name: own[name] for name in own if name in result.estimates and name.startswith("s_")}


def performance_table(subject: Subject) -> Table:
    goal = subject.the_goal
    if not goal.ranges:
        return replace(
            no_ranges_table(goal), caption=f"Escapements that a goal for {escape(goal.name)} would be set against."
        )
    rows = [
        (escape(subject.labels[analysis]), label, bound, goal.performance[analysis][layer][side])
        for analysis in subject.analyses
        for label, (layer, *_) in distinct_ranges(goal).items()
        for side, bound in bounds_by_side(goal.ranges[layer]).items()
    ]
    columns = [words("Analysis", [row[0] for row in rows], group=True)] if len(subject.analyses) > 1 else []
    columns += [
        words("Goal", [row[1] for row in rows], group=True),
        numbers("Bound", [row[2] for row in rows]),
        numbers(f"Bound ÷ {S_MSY}", [row[3].get("multiple_of_s_msy") for row in rows], fixed),
    ]
    for profile in PROFILES:
        spanner = capitalized(profile.replace("_", " "))
        columns += [numbers(f"{p}%", [row[3][f"{profile}_{p}"] for row in rows], fixed, spanner) for p in PERCENTS]
    columns.append(numbers("Expected yield", [row[3]["yield"] for row in rows], rounded_fish))
    return Table(
        f"Performance of each bound of the {which_goals(goal)} for {escape(goal.name)}, {subject.years}.",
        columns,
        "Entries under optimal yield, overfishing and optimal recruitment are probabilities: of reaching that share of "
        "MSY, of missing it for lack of spawners, and of reaching that share of maximum recruitment. Expected yield "
        "is the posterior median.",
    )


def diagnostics_table(subject: Subject) -> Table:
    rows = [
        (escape(subject.labels[analysis]), subject.wording(result).described[name][0], checks)
        for analysis, result in subject.results.items()
        for name, checks in result.diagnostics["parameters"].items()
    ]
    columns = [words("Analysis", [row[0] for row in rows], group=True)] if len(subject.analyses) > 1 else []
    columns += [
        words("Parameter", [row[1] for row in rows]),
        numbers("R-hat", [row[2]["rhat"] for row in rows], partial(fixed, decimals=3)),
        numbers("Bulk", [row[2]["bulk_ess"] for row in rows], count, "Effective sample size"),
        numbers("Tail", [row[2]["tail_ess"] for row in rows], count, "Effective sample size"),
    ]
    seeds = listed(dict.fromkeys(str(result.settings["seed"]) for result in subject.results.values()))
    return Table(f"Convergence diagnostics for {subject.name}, {subject.years}.", columns, f"Random seed: {seeds}.")


def priors_table(subject: Subject) -> Table:
    by_analysis = {
        name: subject.stock.method_of(result).wording.priors(result, subject.observation_labels(name))
        for name, result in subject.results.items()
    }
    names = list(dict.fromkeys(name for priors in by_analysis.values() for name in priors))
    columns = [words("Parameter", names)]
    first, *others = by_analysis.values()
    if all(priors == first for priors in others):
        columns.append(words("Prior of each analysis" if others else "Prior", first.values()))
    else:
        for analysis, priors in by_analysis.items():
            heading = escape(capitalized(subject.labels[analysis]))
            columns.append(words(heading, [priors.get(name, "Not in the model") for name in names]))
    return Table(f"Prior distributions for {subject.name}, {subject.years}.", columns)

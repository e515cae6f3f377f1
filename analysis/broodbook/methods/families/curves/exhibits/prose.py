"""Sentences about a spawner-recruit analysis, and about that of the previous cycle."""

from broodbook.errors import InputError, Problem
from broodbook.exhibits.exhibit import Text
from broodbook.exhibits.formats import (
    chance,
    count,
    fixed,
    listed,
    percent,
    rise_or_fall,
    sentences,
    several,
    year_span,
)
from broodbook.exhibits.markup import S_EQ, S_MAX, S_MSY, U_MSY, escape
from broodbook.exhibits.quantities import stated
from broodbook.methods.families.curves.text import convention, conventions, course_in_words, lifted_mean
from broodbook.methods.findings import SAME_YIELD, Productivity, recent_broods
from broodbook.methods.subject import Subject, warnings_in_bold, years_of
from broodbook.statistics.monte_carlo import has_failed, is_noise
from broodbook.statistics.result import Result


def model_text(subject: Subject) -> Text:
    """What was fitted, as the settings have it."""
    result, settings = subject.result, subject.result.settings
    errors = "follow a first-order autoregression" if settings["ar1"] else "are taken to be independent"
    method, years = subject.stock.method_of(result).summary, "" if "yield" in result.series else "the years "
    changes = f" Productivity may {course_in_words(result)}." if "productivity" in result.series else ""
    return Text(f"The {method} was fitted to {years}{subject.years}.{changes} Its residuals {errors}.")


def curve_text(subject: Subject) -> Text:
    paragraphs: list[str] = []
    for name, result in subject.results.items():
        e = result.estimates
        opening = f"In the {escape(subject.labels[name])} analysis, " if len(subject.analyses) > 1 else ""
        lead = "" if paragraphs else "95% credible interval "
        phi = f", and the residuals' lag-one correlation *φ* is {stated(result, 'phi', '')}" if "phi" in e else ""
        shape = subject.wording(result).shape(result) or _alpha_and_beta(result)
        doubts = [f"**{escape(each)}**" for each in result.warnings if each != result.objection]
        if "s_msy" not in e:
            paragraphs.append(
                sentences(
                    f"{opening}{'no' if opening else 'No'} {S_MSY} can be given.",
                    shape,
                    f"**{escape(result.objection)}**",
                    *doubts,
                )
            )
            continue
        paragraphs.append(
            sentences(
                f"{opening}{S_MSY} is estimated at {stated(result, 's_msy', lead)}",
                f"{'females' if 'female_share' in e else 'spawners'},",
                f"and MSY at {stated(result, 'msy')} fish, with a harvest rate {U_MSY} of",
                f"{stated(result, 'u_msy')}.",
                lifted_mean(result),
                shape,
                f"{S_EQ} is {stated(result, 's_eq')}." if "s_eq" in e else "",
                "The process errors have a",
                f"standard deviation *σ* of {stated(result, 'sigma')}{phi}. At the",
                f"productivity of the last five broods ({year_span(recent_broods(result))}),",
                f"{S_MSY} would be {stated(result, 's_msy_recent')}",
                f"and MSY {stated(result, 'msy_recent')}{_beside_the_long_run(result)}.",
                f"**These figures should not be used. {escape(result.objection)}**" if result.objection else "",
                *doubts,
            )
        )
    return Text(sentences("\n\n".join(paragraphs), conventions(subject)))


def _alpha_and_beta(result: Result) -> str:
    e = result.estimates
    peak = f"peaks at an {S_MAX} of {stated(result, 's_max')}" if "s_max" in e else ""
    shape = f"so recruitment {peak}" if peak else "and recruitment levels off without a peak"
    return (
        f"Productivity *α* is {stated(result, 'alpha', '')} recruits per spawner and *β* is "
        f"{stated(result, 'beta')}, {shape};"
    )


def _beside_the_long_run(result: Result) -> str:
    recent = Productivity.of(result)
    if not (recent and recent.yield_ratio):
        return ""
    if abs(change := recent.yield_ratio - 1) < SAME_YIELD:
        return ", about the same as in the long run"
    return f", {percent(abs(change))} {'more' if change > 0 else 'less'} than in the long run"


def performance_text(subject: Subject) -> Text:
    goal = subject.the_goal
    if not goal.recommended:
        return Text("There is no recommended range to evaluate.")
    parts: list[str] = []
    for name in subject.analyses:
        at = goal.performance[name]["recommended"]
        bounds = [f"{chance(at[side]['optimal_yield_90'])} at the {side} bound" for side in at]
        opening = f"In the {escape(subject.labels[name])} analysis, the" if len(subject.analyses) > 1 else "The"
        parts.append(
            f"{opening} chance of yielding 90% of MSY or more is {listed(bounds)} of the recommended range, and the "
            "chance of yielding less than 70% of MSY for lack of spawners is "
            f"{chance(at['lower']['overfishing_70'])} at the lower bound."
        )
    return Text(sentences(*parts))


def diagnostics_text(subject: Subject) -> Text:
    parts = []
    for name, result in subject.results.items():
        checks = result.diagnostics
        fit = f"The {escape(subject.labels[name])} fit" if len(subject.analyses) > 1 else "The fit"
        parts.append(
            f"{fit} kept {count(checks['draws'])} draws from {several(checks['chains'], 'chain')}, with "
            f"{several(checks['divergences'], 'divergence')}; "
            f"the largest R-hat of any unknown is {fixed(checks['max_rhat'], 3)}, and "
            f"the least bulk effective sample size of the curve's parameters and {S_MSY} is {count(checks['min_ess'])}."
        )
        parts.append(warnings_in_bold(result) if has_failed(checks) else "")
    return Text(sentences(*parts))


def update_text(subject: Subject) -> Text:
    parts = []
    for name, old in subject.earlier.items():
        new = subject.results[name]
        before, after = (each.estimates["s_msy"].value for each in (old, new))
        which = f" {escape(subject.labels[name])}" if len(subject.analyses) > 1 else ""
        if old.estimates == new.estimates:
            parts.append(f"The original{which} analysis, of {years_of(old)}, is unchanged.")
            continue
        if failed := [word for word, each in (("original", old), ("update", new)) if has_failed(each.diagnostics)]:
            change = f"but the two cannot be compared, since the {' and the '.join(failed)} did not converge"
        elif is_noise("s_msy", old, new):
            change = "which is no more of a change than sampling alone would make" if new.diagnostics else "the same"
        else:
            change = rise_or_fall(after / before - 1) if before else "a rise"
        parts.append(
            f"The original{which} analysis, of {years_of(old)}, put {S_MSY} at {stated(old, 's_msy')}. "
            f"The update, of {years_of(new)}, puts it at {stated(new, 's_msy')}, {change}."
        )
        parts.append(_other_changes(subject, old, new))
    if not parts:
        remedy = "Name an archive that has it as 'previous_cycle' in _config.yml, or remove this text."
        raise InputError(Problem("There is no earlier analysis of this name to compare with.", remedy))
    return Text(sentences(*parts))


def _other_changes(subject: Subject, old: Result, new: Result) -> str:
    """So that a change of method is not taken for one in the stock."""
    was = {
        f"the {subject.stock.method_of(old).summary}": old.method != new.method,
        f"{'autocorrelated' if old.settings.get('ar1') else 'independent'} residuals": _differ("ar1", old, new),
        f"productivity that would {course_in_words(old)}": course_in_words(old) != course_in_words(new),
        "other priors": old.method == new.method and _priors_differ(old, new),
        "other code for the curve": old.method == new.method and old.tables.get("model") != new.tables.get("model"),
        convention(subject, old): _differ("s_msy", old, new) or _differ("lognormal_correction", old, new),
    }
    changed = [words for words, differs in was.items() if differs]
    return f"**The method has changed too: the original used {listed(changed)}.**" if changed else ""


def _priors_differ(old: Result, new: Result) -> bool:
    """An earlier version knew fewer parameters."""
    return any(new.settings["priors"].get(name) != prior for name, prior in old.settings.get("priors", {}).items())


def _differ(setting: str, old: Result, new: Result) -> bool:
    return bool((old.settings.get(setting) or None) != (new.settings.get(setting) or None))

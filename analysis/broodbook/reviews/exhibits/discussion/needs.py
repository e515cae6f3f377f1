"""What a goal still needs: data for the next review, and answers from the author of this one."""

import re
from collections.abc import Iterator

from broodbook.exhibits.formats import listed, sentences, year_runs
from broodbook.exhibits.goal_wording import TYPE_NAMES
from broodbook.exhibits.markup import S_MSY, escape
from broodbook.methods.findings import UNSTATED_CV, UNSTATED_SAMPLE
from broodbook.reviews.exhibits.discussion.phrases import years_used
from broodbook.reviews.findings import Findings
from broodbook.statistics.brood_table import NEARLY_BACK, STRONG_SO_FAR, UNTOTALED

MOST_NEEDS = 2
FEW_YEARS = 10
WIDE_CONTRAST = 8


def questions(found: Findings) -> Iterator[str]:
    """What the findings oblige the author to explain."""
    goal, name = found.goal, escape(found.goal.name)
    if found.is_cut_short:
        yield f"Say why the analysis of {name} uses only {years_used(found)}."
    if found.precision and found.precision.grade in ("roughly", "poorly") and not found.sensitivity:
        yield f"Test how far {S_MSY} depends on the years and assumptions used, with 'sensitivities' in stock.yml."
    if any(warning.startswith(UNSTATED_SAMPLE) for warning in found.result.warnings):
        yield f"Give the effective sample size of the ages of {name}, with 'sample_size' under 'ages' in stock.yml."
    if any(warning.startswith(UNSTATED_CV) for warning in found.result.warnings):
        yield f"Give the CVs of the counts of {name}, in place of those that were assumed."
    for start in (UNTOTALED, NEARLY_BACK, STRONG_SO_FAR):
        notes = (note[note.index(start) :] for note in found.result.notes if start in note)
        yield from (escape(re.sub(r" \(--[\w-]+\)", "", note)) for note in notes)  # a book has no use for an option
    if (found.range_is_unplaced or found.has_no_news) and goal.recommended and not (goal.reason or goal.carried_over):
        yield f"Decide whether this evidence can bear the range for {name}; 'recommended' in stock.yml records another."
    if found.precision and goal.deciding_reasons == ["measurement error is not stated"]:
        yield f"Say how well the escapements of {name} are measured, with 'measurement_error' in stock.yml."
    if found.lowered_despite_concern and not goal.reason:
        yield f"Justify lowering the goal for {name} while the stock meets the screen for a stock of concern."
    if goal.recommended and goal.type != goal.proposed_type and not (goal.reason or goal.carried_over):
        yield f"Say why the goal for {name} is {TYPE_NAMES[goal.type]} and not {TYPE_NAMES[goal.proposed_type]}."


def needs(found: Findings) -> list[str]:
    """The data that would do most for the goal, the most useful first, as noun phrases."""
    data, recent = found.information, found.productivity
    is_rough = bool(found.precision and found.precision.grade in ("roughly", "poorly"))
    lacks_years = data.is_short and not found.is_cut_short
    untried = f"the returns from {listed(year_runs(found.untried_years))}"
    further = "further broods" + " from small and large escapements" * (data.contrast < WIDE_CONTRAST)
    wanted = {
        "counts of the years since the goal was set": found.has_no_news,
        "more years of escapement counts": lacks_years
        and data.size < FEW_YEARS
        and not (data.has_returns or found.has_no_news),
        "an estimate of the harvest rate, which decides whether the approach applies": found.lacks_harvest_rate,
        "an analysis that includes the years left out of this one": found.is_cut_short,
        "a table of each brood's returns, from which yield could be estimated": not data.has_returns,
        "any other counts or indices of the years whose escapement is inferred": data.is_largely_inferred,
        "a fit that allows for runs of good and poor broods": bool(found.fit and found.fit.overstates_precision),
        f"a test of how far {S_MSY} depends on the prior, and a Ricker fit for comparison": found.leans_on_prior
        and not found.sensitivity,
        f"{untried}, which will test the curve at larger escapements than it was fitted to": bool(found.untried_years),
        "yearly age samples": data.ages_assumed,
        "a precise count against which to calibrate the present one": data.counts_are_rough,
        "seeing the returns of a wider range of escapements": data.has_returns and data.is_narrow,
        "seeing the returns of some large escapements": data.has_returns
        and not data.is_narrow
        and not (data.large_failures or found.untried_years),
        "a spawner–recruit curve, which would use all the broods to place the bounds": found.range_is_unplaced,
        "the returns of the next few broods, to show whether the recent pattern lasts": bool(
            found.poor_run or (recent and recent.direction)
        ),
        "the latest broods, which are nearly complete but were left out": any(
            NEARLY_BACK in note for note in found.result.notes
        ),
        "a longer series of counts": lacks_years and (data.size >= FEW_YEARS or data.has_returns),
        f"{further}, to narrow the interval of {S_MSY}": is_rough,
    }
    return [need for need, holds in wanted.items() if holds][:MOST_NEEDS]


def needs_paragraph(found: Findings) -> str:
    if not (wanted := needs(found)):
        return "No one gap in the data stands out. The next review will need the same data, kept up without a break."
    return sentences(
        f"The next review would gain most from {wanted[0]}.",
        *(f"Next in value would be {each}." for each in wanted[1:]),
    )

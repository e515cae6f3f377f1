"""A goal's three ranges (current, proposed by its rule, recommended) and how each performs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from broodbook.inputs.goals import GoalType, PastGoal, Range, Rule
from broodbook.methods import goal_rules
from broodbook.methods.result import Result
from broodbook.results.plan import GoalPlan
from broodbook.results.registry import METHODS


@dataclass(frozen=True)
class Goal:
    name: str
    type: GoalType
    current: Range | None
    proposed: Range | None
    recommended: Range | None
    action: str
    analysis: str
    rule: Rule
    round_to: int
    caveat: str
    """Why the rule proposes nothing, or why its proposal is doubtful."""
    reason: str | None
    """The authors' reason, if they recorded a decision."""
    history: list[PastGoal]
    escapement: dict[int, float]
    escapement_is_modeled: bool
    mean_escapement: float
    standing: dict[int, str]
    """Each year's escapement against the goal in force that year, if there was one."""
    tallies: dict[str, dict[str, int]]
    """For each range, how many past escapements lie below, within and above it."""
    performance: dict[str, dict[str, dict[str, dict[str, float]]]]
    """By analysis and range: what the analysis's method measures."""
    proposed_by: dict[str, Range | None]
    """What the same rule gives from each analysis that it can read."""

    @property
    def ranges(self) -> dict[str, Range]:
        return _existing(self.current, self.proposed, self.recommended)

    def to_json(self) -> dict[str, Any]:
        history = [past.model_dump(mode="json") for past in self.history]
        return vars(self) | {"rule": self.rule.model_dump(mode="json"), "history": history}


def derive_goal(plan: GoalPlan, stock_name: str, results: Mapping[str, Result]) -> Goal:
    settings, decision = plan.settings, plan.settings.recommended
    type_ = settings.recommended_type
    # Gaining or losing an upper bound speaks for itself; becoming or ceasing to be a BEG does not.
    retyped = bool(settings.history) and (settings.history[-1].type == "BEG") != (type_ == "BEG")
    proposals = {
        name: goal_rules.propose(plan.rule, result)
        for name, result in results.items()
        if METHODS[result.method].rule.kind == plan.rule.kind
    }
    proposal = proposals[plan.analysis]
    unit = settings.round_to or (goal_rules.usual_unit(proposal.range[0]) if proposal.range else 1)
    proposed_by = {name: _rounded(each, unit, type_) for name, each in proposals.items()}
    proposed, caveat = proposed_by[plan.analysis], proposal.caveat
    if proposal.range and not proposed:
        caveat = f"The rule's bounds give no range above zero when rounded to the nearest {unit:,}."
    current = settings.history[-1].range if settings.history else None
    recommended = decision.range if decision else proposed
    ranges = _existing(current, proposed, recommended)
    escapement = results[plan.analysis].frame("escapement")["value"] if plan.escapement is None else plan.escapement
    by_year = dict(zip(escapement.index.tolist(), escapement.tolist(), strict=True))
    return Goal(
        name=settings.name or stock_name,
        type=type_,
        current=current,
        proposed=proposed,
        recommended=recommended,
        action=goal_rules.action(current, recommended, type_ if retyped else None),
        analysis=plan.analysis,
        rule=plan.rule,
        round_to=unit,
        caveat=caveat,
        reason=decision.reason if decision else None,
        history=settings.history,
        escapement=by_year,
        escapement_is_modeled=plan.escapement is None,
        mean_escapement=float(escapement.mean()),
        standing={
            year: goal_rules.standing(value, past.range)
            for past in settings.history  # each later goal overwrites the years from its own on
            for year, value in by_year.items()
            if year >= past.since
        },
        tallies={layer: goal_rules.tally(escapement, bounds) for layer, bounds in ranges.items()},
        performance={
            name: {layer: METHODS[result.method].evaluate(result, bounds) for layer, bounds in ranges.items()}
            for name, result in results.items()
        },
        proposed_by=proposed_by,
    )


def _existing(current: Range | None, proposed: Range | None, recommended: Range | None) -> dict[str, Range]:
    layers = {"current": current, "proposed": proposed, "recommended": recommended}
    return {layer: bounds for layer, bounds in layers.items() if bounds}


def _rounded(proposal: goal_rules.Proposal, unit: int, type_: GoalType) -> Range | None:
    if proposal.range is None:
        return None
    lower, upper = proposal.range
    bounds = (
        goal_rules.round_to(lower, unit),
        goal_rules.round_to(upper, unit) if type_ != "LB SEG" else None,
    )
    return bounds if bounds[0] > 0 and (bounds[1] is None or bounds[1] > bounds[0]) else None

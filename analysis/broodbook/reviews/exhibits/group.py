"""Sentences that name the goals of which a finding is true, for the abstract and the Discussion of many goals."""

from collections.abc import Callable, Mapping, Sequence

from broodbook.exhibits.formats import capitalized, listed_names, percent, sentences, several, year_span
from broodbook.exhibits.goal_wording import in_brief, reasons_for_type, type_is_open
from broodbook.exhibits.markup import S_MSY, escape
from broodbook.methods.subject import years_of
from broodbook.reviews.findings import Alternative, Findings
from broodbook.statistics.goal import Goal
from broodbook.statistics.result import Result

MOST_NAMED = 5
Holds = Callable[[Findings], object]


def graded(*grades: str) -> Holds:
    return lambda each: each.precision and each.precision.grade in grades


def is_inferred(found: Findings) -> bool:
    return found.information.is_largely_inferred


def _is_overrated(found: Findings) -> bool:
    goal = found.goal
    has_evidence = goal.deciding_reasons and reasons_for_type(goal, found.warnings)[0]
    return bool(goal.recommended and goal.type == "BEG" and has_evidence and not goal.carried_over)


def years_alone(result: Result) -> str:
    return f"{'the broods of ' * ('yield' in result.series)}{years_of(result)} alone"


def circumstance(alternative: Alternative) -> str:
    """'with the broods of 1990–2014 alone'. A label can be any words, so it is never made a noun."""
    if alternative.drops_years:
        return f"with the data through {escape(alternative.label)}"
    if alternative.only_years:
        return f"with {years_alone(alternative.result)}"
    return f"in the case “{escape(alternative.label)}”"


def higher_or_lower(shift: float) -> str:
    return f"{percent(abs(shift))} {'higher' if shift > 0 else 'lower'}"


class Group:
    """The findings of several goals, of which sentences name those that something is true of."""

    def __init__(
        self,
        found: Sequence[Findings],
        name: Callable[[Goal], str] = lambda goal: escape(goal.name),
        most_named: int = MOST_NAMED,
    ) -> None:
        self.found, self.name, self._most_named = found, name, most_named
        self._has_room = most_named > 0 and len(found) <= 2 * MOST_NAMED  # for each goal's own figures

    def say(self, sentence: str, holds: Holds) -> str:
        """The sentence with those goals in place of its @; nothing if there are none."""
        names = [self.name(each.goal) for each in self.found if holds(each)]
        if not names:
            return ""
        if len(self.found) == 1 and "for @" in sentence.lower():  # there is no other to tell it from
            return (
                capitalized(sentence.removeprefix("For @, "))
                if sentence.startswith("For @, ")
                else sentence.replace(" for @", "")
            )
        if len(names) == len(self.found):
            which = "the goal" if len(names) == 1 else "both goals" if len(names) == 2 else "every goal"
        elif len(names) > self._most_named:
            which = several(len(names), "goal")
        else:
            which = listed_names(names)
        return sentence.replace("@", which, 1)

    def say_together(self, lead: str, clauses: Mapping[str, Holds]) -> str:
        """One sentence, of those clauses that are true of any goal."""
        told = [said for clause, holds in clauses.items() if (said := self.say(clause, holds))]
        if len(told) > 1:
            told[-1] = f"and {told[-1]}"
        between = "; " if "," in "".join(told) or len(told) > 2 else ", "
        return f"{lead} {between.join(told)}." if told else ""

    def say_each(self, sentence: Callable[[Findings], str]) -> str:
        """Each different sentence once, for the goals that it is true of."""

        def has(told: str) -> Holds:
            return lambda each: sentence(each) == told

        return sentences(*(self.say(told, has(told)) for told in dict.fromkeys(map(sentence, self.found)) if told))

    def out_of_reach(self) -> str:
        def sentence(each: Findings) -> str:
            counted = f"{each.out_of_reach} of {len(each.goal.escapement)}"
            how_many = counted if self._has_room else "most"
            kind = "provisional" if each.is_provisional else "recommended"
            return f"For @, {how_many} past escapements were below the {kind} goal." if each.out_of_reach else ""

        return self.say_each(sentence)

    def no_news(self) -> str:
        return self.say(
            "For @, no escapement on record is as recent as the current goal.", lambda each: each.has_no_news
        )

    def poor_runs(self) -> str:
        def sentence(each: Findings) -> str:
            if not (run := each.poor_run):
                return ""
            broods = several(len(run.broods), "brood") if self._has_room else "broods"
            what = "failed to replace themselves" if run.failed else "returned less per spawner than usual"
            return f"For @, the last {broods} all {what}."

        return self.say_each(sentence)

    def caveats(self, most: int) -> str:
        """The last few warnings of each goal."""
        return self.say_each(lambda each: f"For @, {in_brief(each.warnings[-most:])}." if each.warned else "")

    def shortfalls(self) -> str:
        def screen(each: Findings) -> str:
            if not (each.goal.concern and each.record.meets_screen):
                return ""
            when = f" in {year_span(each.goal.concern.years)}" if self._has_room else ""
            yet = ", yet the recommendation is to lower the goal" if each.lowers_goal else ""
            return f"The screen for a stock of concern is met for @{when}{yet}."

        return sentences(
            self.say_each(screen),
            self.say(
                "At least half of the recent escapements fell short for @.",
                lambda each: each.record.often_missed and not each.record.meets_screen,
            ),
        )

    def weak_curves(self) -> str:
        return sentences(
            self.say(f"No usable estimate of {S_MSY} could be had for @.", lambda each: each.curve_failed),
            self.say(f"{S_MSY} is poorly known for @.", graded("poorly")),
            self.say(
                "For @, the curve may overstate yield: broods from within the range gave much less than it expects.",
                lambda each: each.yields_short_of_the_curve,
            ),
        )

    def productivity(self, doubtful: bool = True) -> str:
        def moved(direction: int, clearly: bool) -> Holds:
            return lambda each: (
                each.productivity and (each.productivity.direction, each.productivity.is_clear) == (direction, clearly)
            )

        return sentences(
            self.say("Recent broods have been less productive than usual for @.", moved(-1, True)),
            self.say("Recent broods have been weak for @, though not beyond chance.", moved(-1, False)) * doubtful,
            self.say("Recent broods have been more productive than usual for @.", moved(1, True)),
        )

    def unsupported_types(self) -> str:
        def sentence(each: Findings) -> str:
            if each.goal.recommended and each.goal.proposed_type == "BEG" and type_is_open(each.goal):
                return "For @, the data meet the standard for a BEG, so the type should be reconsidered."
            outcome = "so the type should be reconsidered" if type_is_open(each.goal) else "but we recommend a BEG"
            return f"For @, the data meet only the standard for an SEG, {outcome}." if _is_overrated(each) else ""

        return self.say_each(sentence)

    def escapements_alone(self) -> str:
        return self.say(
            "For @, the analysis uses escapements alone, and cannot show where yield is greatest.",
            lambda each: not each.information.has_returns,
        )

    def sensitivity(self) -> str:
        def sentence(each: Findings) -> str:
            if not (each.sensitivity and each.sensitivity.matters):
                return ""
            largest = each.sensitivity.largest
            if not (self._has_room and each.precision and largest.shift) or each.sensitivity.without_answer:
                return "The answer for @ depends on how the analysis is done."
            return f"For @, {circumstance(largest)}, {S_MSY} is {higher_or_lower(largest.shift)}."

        return self.say_each(sentence)

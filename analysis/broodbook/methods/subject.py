"""What an exhibit is about: a stock, some of its analyses, and a goal."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

from broodbook.errors import InputError, Problem
from broodbook.exhibits.formats import capitalized, listed, percent, sentences, year_span
from broodbook.exhibits.markup import escape
from broodbook.inputs.declarations import DeclaredAnalysis
from broodbook.inputs.published import Published
from broodbook.inputs.settings.analysis import AnalysisSettings
from broodbook.inputs.settings.parts import Part, located, places
from broodbook.inputs.settings.stock_file import StockSettings
from broodbook.methods.estimator import Estimator
from broodbook.methods.wording import Wording
from broodbook.statistics.goal import Goal
from broodbook.statistics.reference_points import Form
from broodbook.statistics.result import Result


class Named(Protocol):
    """A method, as far as an exhibit may ask about it."""

    @property
    def summary(self) -> str: ...
    @property
    def short_name(self) -> str: ...
    @property
    def estimator(self) -> Estimator[AnalysisSettings, object]: ...
    @property
    def wording(self) -> Wording: ...


class Plan(Protocol):
    @property
    def id(self) -> str: ...
    @property
    def settings(self) -> StockSettings: ...
    @property
    def declared(self) -> Mapping[str, DeclaredAnalysis]: ...
    @property
    def earlier(self) -> Mapping[str, Result]: ...
    @property
    def published(self) -> Sequence[Published]: ...


class Stock(Protocol):
    """A stock's results, as far as a method's exhibits may ask about them."""

    @property
    def plan(self) -> Plan: ...
    @property
    def results(self) -> Mapping[str, Result]: ...
    def method_of(self, result: Result) -> Named: ...
    def sensitivities_of(self, analysis: str) -> list[tuple[str, Result]]: ...
    def warnings(self) -> dict[str, list[str]]: ...
    def places_of_warnings(self, analyses: Collection[str], caveats: bool = True) -> dict[str, list[str]]: ...


@dataclass(frozen=True)
class Subject:
    stock: Stock
    analyses: tuple[str, ...] = ()
    goals: tuple[Goal, ...] = ()

    @property
    def goal(self) -> Goal | None:
        """The goal to draw: the first, unless the analyses are of several districts or lines."""
        return self.goals[0] if self.goals and len(self.parts) <= 1 else None

    @cached_property
    def parts(self) -> list[Part]:
        return list(dict.fromkeys(self.stock.plan.declared[name].part for name in self.analyses))

    @property
    def name(self) -> str:
        """The stock's name, as markup."""
        return escape(self.plain_name)

    @property
    def plain_name(self) -> str:
        """With the district or the brood line, if all that is shown is of one."""
        return ", ".join(filter(None, (self.stock.plan.settings.name, self._shared.label)))

    @property
    def results(self) -> dict[str, Result]:
        return {name: self.stock.results[name] for name in self.analyses}

    @property
    def result(self) -> Result:
        return self.stock.results[self.analyses[0]]

    @property
    def the_goals(self) -> list[Goal]:
        if not self.goals:
            remedy = "Declare one under 'goals' in stock.yml, or name analyses that count the same fish as it does."
            raise InputError(Problem(f"{self.plain_name} has no goal to show.", remedy))
        return list(self.goals)

    @property
    def the_goal(self) -> Goal:
        return self.the_goals[0]

    @property
    def trace(self) -> str:
        """Where the page of data and settings has the analysis shown, or the stock if there are several."""
        names = {self.stock.plan.declared[name].name for name in self.analyses}
        return f"{self.stock.plan.id}.{names.pop()}" if len(names) == 1 else self.stock.plan.id

    @property
    def earlier(self) -> dict[str, Result]:
        """The curves of the previous cycle that have the same names as these, and count the same fish."""
        found = {name: self.stock.plan.earlier.get(name) for name in self.analyses}
        return {
            name: old
            for name, old in found.items()
            if old and "s_msy" in old.estimates and "s_msy" in (new := self.stock.results[name]).estimates
            if (bool(old.diagnostics), "female_share" in old.estimates)
            == (bool(new.diagnostics), "female_share" in new.estimates)
        }

    def wording(self, result: Result) -> Wording:
        return self.stock.method_of(result).wording.of(result)

    def form(self, result: Result) -> Form:
        """Of a spawner-recruit analysis."""
        form = self.stock.method_of(result).estimator.form
        assert form
        return form(result)

    def with_originals(self) -> list[tuple[str, Result]]:
        """Each analysis with its plain label, after its original if the previous cycle has one."""
        found, several = [], len(self.analyses) > 1
        for name, result in self.results.items():
            if old := self.earlier.get(name):
                label = f"{self.labels[name]}, " if several and self.labels[name] != years_of(result) else ""
                for cycle, each in (("original", old), ("update", result)):
                    method = f"{self._method_name(each)}, " * (old.method != result.method)
                    found.append((f"{label}{cycle} ({method}{years_of(each)})", each))
            else:
                found.append((self.labels[name], result))
        return found

    @property
    def spawners(self) -> str:
        """What the analyses count, as a heading."""
        females = all("female_share" in result.estimates for result in self.results.values())
        return "Female spawners" if females else "Spawners"

    @property
    def qualifier(self) -> str:
        """For a caption: the label of the one analysis shown, if it was given one."""
        label = self.stock.plan.declared[self.analyses[0]].settings.label if len(self.analyses) == 1 else None
        return f" ({escape(label)})" if label and f"({label})" not in self.years else ""

    @property
    def source(self) -> str:
        """A sentence that credits the data."""
        key = self.stock.plan.settings.source
        return f"Data are from {{cite:t}}`{key}`." if key else ""

    @property
    def years(self) -> str:
        """The years of the analyses, for a caption."""
        spans = listed(dict.fromkeys(map(years_of, self.results.values())))
        lines = {result.settings.get("brood_line") for result in self.results.values()}
        if len(lines) == 1 and (line := lines.pop()) and not re.search(rf"\b{line}\b", self.plain_name, re.I):
            spans += f" ({line} years)"
        if len(self.parts) > 1:
            spans = year_span({year for result in self.results.values() for year in _years_used(result)})
        return f"brood years {spans}" if all(map(_by_brood, self.results.values())) else spans

    @cached_property
    def labels(self) -> dict[str, str]:
        """Plain text that tells each of the stock's analyses from the others."""
        declared = self.stock.plan.declared
        if len(self.parts) <= 1:
            return self._own_labels
        return {name: f"{self._apart(declared[name].part)}, {label}" for name, label in self._own_labels.items()}

    def row_label(self, analysis: str) -> str:
        """Plain text: the district and line where that is enough to tell the analyses shown apart, else the label."""
        declared = self.stock.plan.declared
        part, label = declared[analysis].part, self._own_labels[analysis]
        if not (place := self._apart(part)):
            return capitalized(label)
        shown = self.analyses or [each.analysis for each in self.stock.plan.published]
        alone = len({name for name in shown if declared[name].part == part}) == 1
        return capitalized(place if alone else f"{place}, {label}")

    def short_name(self, goal: Goal, plain: bool = False) -> str:
        """What tells a goal from the others shown."""
        alone = sum(each.part == goal.part for each in self.goals) == 1
        name = capitalized((alone and self._apart(goal.part)) or goal.name)
        return name if plain else escape(name)

    def by_part(self, told: Iterable[tuple[Part, str]]) -> str:
        """Each distinct sentence once, led by the districts or lines that it is true of, unless that is all."""
        parts_of: dict[str, list[Part]] = {}
        for part, sentence in told:
            parts_of.setdefault(sentence, []).append(part)
        led = []
        for sentence, parts in parts_of.items():
            where = [escape(each) for each in places(parts, self.parts)]
            joined = "; ".join(where) if any("," in each for each in where) else where and listed(where)
            led.append(f"For {joined}, {sentence[0].lower()}{sentence[1:]}" if where and sentence else sentence)
        return sentences(*led)

    def of_each_analysis(self, sentence: Callable[[Result], str]) -> str:
        return self.by_part(
            (self.stock.plan.declared[name].part, sentence(each)) for name, each in self.results.items()
        )

    @property
    def warnings_in_bold(self) -> str:
        found = self.stock.places_of_warnings(self.analyses, caveats=False)
        return sentences(*(f"**{escape(located(warning, each))}**" for warning, each in found.items()))

    @cached_property
    def _shared(self) -> Part:
        """What the parts shown have in common."""
        if not self.parts:
            return Part()
        first = self.parts[0]
        one_district = all(part.district == first.district for part in self.parts)
        one_line = all(part.brood_line == first.brood_line for part in self.parts)
        return replace(first if one_district else Part(), brood_line=first.brood_line if one_line else None)

    def _method_name(self, result: Result) -> str:
        return self.stock.method_of(result).short_name or result.method

    def _apart(self, part: Part) -> str:
        """A part's label, without what the name of the subject says already."""
        own = Part() if self._shared.district else part
        return replace(own, brood_line=None if self._shared.brood_line else part.brood_line).label

    @cached_property
    def _own_labels(self) -> dict[str, str]:
        """The label declared; or else the years, the method or the name, whichever first is unique in the part."""
        declared, results, labels = self.stock.plan.declared, self.stock.results, {}
        usual = {
            name: age_mix(result) or years_of(result) or self.stock.method_of(result).summary
            for name, result in results.items()
        }
        for name, result in results.items():
            twins = [
                each for each in results if (usual[each], declared[each].part) == (usual[name], declared[name].part)
            ]
            if not declared[name].settings.supplementary:  # adding one renames no other
                twins = [each for each in twins if not declared[each].settings.supplementary]
            one_of_its_kind = [results[each].method for each in twins].count(result.method) == 1
            by_method = self._method_name(result)
            fallback = by_method if one_of_its_kind else f"{usual[name]}, {declared[name].name}"
            labels[name] = declared[name].settings.label or (usual[name] if len(twins) == 1 else fallback)
        return labels

    def observation_labels(self, analysis: str) -> dict[str, str]:
        """Plain text for each series that a model observes."""
        declared = getattr(self.stock.plan.declared[analysis].settings, "observations", {})
        series = self.stock.results[analysis].series
        names = [name.removeprefix("observed.") for name in series if name.startswith("observed.")]
        return {
            name: (name in declared and declared[name].label) or capitalized(name.replace("_", " ")) for name in names
        }


def years_of(result: Result) -> str:
    return year_span(_years_used(result))


def age_mix(result: Result) -> str:
    shares = {age: share for age, share in (result.settings.get("age_mix") or {}).items() if share}
    return ", ".join(f"{percent(share) if share < 1 else 'all'} age {age}" for age, share in shares.items())


def warnings_in_bold(result: Result) -> str:
    return sentences(*(f"**{escape(warning)}**" for warning in result.warnings))


def _years_used(result: Result) -> list[int]:
    return list(result.series["yield"]) if _by_brood(result) else result.years


def _by_brood(result: Result) -> bool:
    return "yield" in result.series

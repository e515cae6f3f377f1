"""What an exhibit is about: a stock, some of its analyses, and a goal."""

from dataclasses import dataclass
from functools import cached_property

from broodbook.errors import InputError, Problem
from broodbook.exhibits.formats import capitalized, listed, percent, year_span
from broodbook.exhibits.markup import escape
from broodbook.methods.result import Result
from broodbook.results.goals import Goal
from broodbook.results.stock import StockResults


@dataclass(frozen=True)
class Subject:
    stock: StockResults
    analyses: tuple[str, ...] = ()
    goal: Goal | None = None

    @property
    def name(self) -> str:
        """The stock's name, as markup."""
        return escape(self.plain_name)

    @property
    def plain_name(self) -> str:
        return self.stock.plan.settings.name

    @property
    def results(self) -> dict[str, Result]:
        return {name: self.stock.results[name] for name in self.analyses}

    @property
    def result(self) -> Result:
        return self.stock.results[self.analyses[0]]

    @property
    def the_goal(self) -> Goal:
        if self.goal is None:
            raise InputError(
                Problem(f"{self.plain_name} has no goal to show.", "Declare one under 'goals' in stock.yml.")
            )
        return self.goal

    @property
    def source(self) -> str:
        """A sentence that credits the data."""
        key = self.stock.plan.settings.source
        return f"Data are from {{cite:t}}`{key}`." if key else ""

    @property
    def years(self) -> str:
        """The years of the analyses, for a caption."""
        spans = listed(dict.fromkeys(map(years_of, self.results.values())))
        return f"brood years {spans}" if all(map(_by_brood, self.results.values())) else spans

    @cached_property
    def labels(self) -> dict[str, str]:
        """Plain text that tells each of the stock's analyses from the others."""
        usual = {name: _usual_label(result) for name, result in self.stock.results.items()}
        repeated = {label for label in usual.values() if list(usual.values()).count(label) > 1}
        return {
            name: self.stock.plan.analyses[name].settings.label or (f"{label}, {name}" if label in repeated else label)
            for name, label in usual.items()
        }

    def observation_labels(self, analysis: str) -> dict[str, str]:
        """Plain text for each observation of a state-space analysis."""
        declared = getattr(self.stock.plan.analyses[analysis].settings, "observations", {})
        series = self.stock.results[analysis].series
        names = [name.removeprefix("observed.") for name in series if name.startswith("observed.")]
        return {
            name: (name in declared and declared[name].label) or capitalized(name.replace("_", " ")) for name in names
        }


def years_of(result: Result) -> str:
    if _by_brood(result):
        return year_span([result.estimates["first_brood"].value, result.estimates["last_brood"].value])
    return year_span(result.series["escapement"])


def age_mix(result: Result) -> str:
    shares = {age: share for age, share in (result.settings.get("age_mix") or {}).items() if share}
    return ", ".join(f"{percent(share) if share < 1 else 'all'} age {age}" for age, share in shares.items())


def sentences(*parts: str) -> str:
    return " ".join(part for part in parts if part)


def warnings_in_bold(result: Result) -> str:
    return sentences(*(f"**{escape(warning)}**" for warning in result.warnings))


def _by_brood(result: Result) -> bool:
    return "yield" in result.series


def _usual_label(result: Result) -> str:
    return age_mix(result) or years_of(result)

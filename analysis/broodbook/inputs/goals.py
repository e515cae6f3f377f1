"""How a goal is declared: its history, the rule that proposes a range, and the authors' decision."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from broodbook.inputs.settings import Label, Settings, Share

Range = tuple[int, int | None]
GoalType = Literal["BEG", "SEG", "LB SEG"]


def _checked(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("Write the range as [21000, 31000], or [24000, null], with no commas within a number.")
    lower, upper = value
    if isinstance(lower, int | float) and not 0 < lower < (upper if isinstance(upper, int | float) else lower + 1):
        raise ValueError("The lower bound must be above zero and below the upper one.")
    return value


DeclaredRange = Annotated[Range, BeforeValidator(_checked)]


def check_type(type_: GoalType | None, bounds: Range) -> None:
    if type_ and (type_ == "LB SEG") != (bounds[1] is None):
        raise ValueError("An 'LB SEG' has null for its upper bound, and the other types have a number.")


class PastGoal(Settings):
    since: Annotated[int, Field(ge=1800, lt=2200)]
    type: GoalType
    range: DeclaredRange

    @model_validator(mode="after")
    def _type_fits(self) -> Self:
        check_type(self.type, self.range)
        return self


class Decision(Settings):
    range: DeclaredRange
    reason: Annotated[str, Field(min_length=1)]


class YieldProfileRule(Settings):
    """The escapements with at least this chance of this share of MSY."""

    kind: Literal["yield-profile"] = "yield-profile"
    share: Annotated[Share, Field(lt=1)] = 0.9
    chance: Annotated[Share, Field(ge=0.05)] = 0.5


class PercentileRule(Settings):
    """The percentiles that the analysis gives."""

    kind: Literal["percentile"] = "percentile"


class YieldTableRule(Settings):
    """The best bin and its unbroken run of neighbors with at least this share of its mean yield."""

    kind: Literal["yield-table"] = "yield-table"
    share: Share = 0.9
    fewest_broods: Annotated[int, Field(ge=1)] = 3


Rule = YieldProfileRule | PercentileRule | YieldTableRule


class GoalSettings(Settings):
    name: Label = None
    analysis: str | None = None
    """The analysis that the rule reads; by default, the stock's first."""
    rule: Annotated[Rule, Field(discriminator="kind")] | None = None
    type: GoalType | None = None
    round_to: Annotated[int, Field(ge=1)] | None = None
    escapement: str | None = None
    """The column that is judged against the goal; by default, the analysis's escapement."""
    history: list[PastGoal] = []
    recommended: Decision | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        years = [goal.since for goal in self.history]
        if years != sorted(set(years)):
            raise ValueError("List the history from the oldest goal to the current one, one for each year.")
        if self.recommended:
            check_type(self.type, self.recommended.range)
        return self

    @property
    def recommended_type(self) -> GoalType:
        """The declared type, else the current one as far as a decision's bounds allow, else SEG."""
        kept = self.type or (self.history[-1].type if self.history else "SEG")
        if self.recommended and self.recommended.range[1] is None:
            return "LB SEG"
        return "SEG" if self.recommended and kept == "LB SEG" else kept

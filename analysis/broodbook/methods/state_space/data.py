"""Turns tables into the arrays that the state-space model sees."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from broodbook.inputs.columns.ages import AgeSamples, read_ages
from broodbook.inputs.columns.table import Column, Kind, Table
from broodbook.inputs.settings.priors import Prior
from broodbook.methods.families.curves.productivity import check_course
from broodbook.methods.state_space.settings import Harvest, Observation, StateSpaceSettings
from broodbook.statistics.brood_table import HARVEST_BY_DIFFERENCE, year_list
from broodbook.statistics.productivity import Course
from broodbook.statistics.result import keys_of

FEWEST_BROODS = 6
ASSUMED_CV = {"escapement": 0.1, "run": 0.1, "harvest": 0.05}
ASSUMED_SAMPLE_SIZE = 100


@dataclass(frozen=True)
class HarvestData:
    name: str
    count: np.ndarray
    """NaN where the harvest is not known; zero where the fishery took nothing."""
    sigma: np.ndarray
    share_counts: np.ndarray | None = None
    """For a mixed harvest, effective counts of this stock and of others, by year."""


@dataclass(frozen=True)
class ObservationData:
    name: str
    stage: int
    value: np.ndarray
    sigma: np.ndarray | None = None
    """None where the error is to be estimated."""
    regime: np.ndarray | None = None
    """For a relative index, which of its scales holds in each year."""
    scale_prior: Prior | None = None


@dataclass(frozen=True)
class StateSpaceData:
    """Each array has one row for each of `years`, which has no gaps."""

    years: np.ndarray
    ages: np.ndarray
    age_counts: np.ndarray
    harvests: tuple[HarvestData, ...]
    observations: tuple[ObservationData, ...]
    warnings: tuple[str, ...] = ()
    averaged_years: tuple[int, ...] = ()
    """Those whose ages were taken for an average that fills a gap, and left out."""

    @property
    def brood_years(self) -> np.ndarray:
        """Every brood with fish in the runs."""
        return np.arange(self.years[0] - self.ages[-1], self.years[-1] - self.ages[0] + 1)

    @property
    def initial_broods(self) -> int:
        """How many broods were spawned before the data begin."""
        return int(self.ages[-1])

    @property
    def brood_of(self) -> np.ndarray:
        """The index in `brood_years` of the fish of each year and age."""
        return self.years[:, None] - self.ages - self.brood_years[0]

    @property
    def main_age(self) -> int:
        """The index of the commonest age, against which the others are compared."""
        return int(self.age_counts.sum(axis=0).argmax())

    def course(self, settings: StateSpaceSettings) -> Course | None:
        """Of productivity over the broods that were spawned within the data, if it changes."""
        return Course.of(settings, self.brood_years[self.initial_broods :])


def prepare(settings: StateSpaceSettings, tables: Mapping[str, Table]) -> StateSpaceData:
    table, age_table = tables[settings.data], tables[settings.ages.data or settings.data]
    listed = settings.in_years(table.sheet.cells).index
    if listed.empty:
        table.fault("No rows lie within the years asked for.", "Correct 'years' (--years).")
        table.stop_if_faulty()
    data = _read(settings, table, age_table, pd.RangeIndex(listed[0], listed[-1] + 1))
    first, last = data.years[_has_abundance(data)][[0, -1]]
    if (first, last) != (listed[0], listed[-1]):
        # Empty years at either end would pass for broods, and dilute the recent productivity.
        table.notes.append(f"Left out the years outside {first}-{last}, which have no harvest or observation.")
        data = _read(settings, table, age_table, pd.RangeIndex(first, last + 1))
    _check_sufficient(data, settings, table)
    check_course(data.course(settings), len(data.years) - data.initial_broods, table)
    return data


def _read(settings: StateSpaceSettings, table: Table, age_table: Table, years: pd.RangeIndex) -> StateSpaceData:
    reader = _Reader(settings, table, years)
    harvests = [reader.harvest(name, each) for name, each in settings.harvests.items()]
    harvests = harvests or [reader.only_harvest()]
    observations = [reader.observation(name, each) for name, each in settings.observations.items()]
    observations = observations or reader.usual_observations(harvests)
    observations += reader.indices([each.name for each in observations])
    ages = reader.age_counts(age_table)
    table.stop_if_faulty(age_table)
    return StateSpaceData(
        years.to_numpy(),
        ages.columns.to_numpy(),
        ages.to_numpy(),
        (*harvests,),
        (*observations,),
        (*reader.warnings,),
        (*reader.averaged_years,),
    )


def _has_abundance(data: StateSpaceData) -> np.ndarray:
    """For each year, whether any fish were caught or observed."""
    counts = np.array([each.count for each in data.harvests] + [each.value for each in data.observations])
    return np.asarray((counts > 0).any(axis=0))


def _check_sufficient(data: StateSpaceData, settings: StateSpaceSettings, table: Table) -> None:
    years = _has_abundance(data).sum()
    complete = years - data.ages[-1]
    if complete < FEWEST_BROODS:
        cause = f"{years} years of data with fish up to age {data.ages[-1]} give {max(complete, 0)} complete broods."
        table.fault(cause, f"The model needs at least {FEWEST_BROODS}: add years, or use the percentile method.")
    anchored = "index_scale" in settings.priors.model_fields_set or any(
        each.scale_prior for each in settings.observations.values()
    )
    if all(each.regime is not None for each in data.observations) and not anchored:
        remedy = "Add an absolute estimate, or give an index an informative 'scale_prior'."
        table.fault("Every observation is a relative index, so nothing sets the size of the run.", remedy)
    table.stop_if_faulty()


class _Reader:
    def __init__(self, settings: StateSpaceSettings, table: Table, years: pd.RangeIndex) -> None:
        self.settings, self.table, self.years = settings, table, years
        self.warnings: list[str] = []
        self.averaged_years: list[int] = []

    def harvest(self, name: str, harvest: Harvest) -> HarvestData:
        count = self._present(self.table.column(harvest.column))
        share_counts = None
        if harvest.stock_share:
            share = self._present(self.table.column(harvest.stock_share.column, "proportion"))
            size = self._beside(share.values.notna(), harvest.stock_share.sample_size, "amount")
            shares = share.values.to_numpy()
            share_counts = np.nan_to_num(np.column_stack([shares * size, (1 - shares) * size]))
        return HarvestData(name, count.values.to_numpy(), self._sigma(count, harvest.cv), share_counts)

    def only_harvest(self) -> HarvestData:
        escapement = self.table.find("escapement")
        run, count = self.table.run_and_harvest(escapement)
        if run and escapement and count is None:
            count = Column(escapement.header, run.values - escapement.values)
            self.table.notes.append(HARVEST_BY_DIFFERENCE)
        count = self._present(count or self.table.require("harvest"))
        return HarvestData("harvest", count.values.to_numpy(), self._sigma(count, self._usual_cv("harvest")))

    def observation(self, name: str, observation: Observation) -> ObservationData:
        value = self._present(self.table.column(observation.column))
        self.table.refuse_zeros(value)
        seen = value.values.notna().to_numpy()
        regime = scale_prior = None
        if observation.relative and seen.any():
            # Regimes without data have no scale to estimate, so only those with data are numbered.
            declared = np.searchsorted(observation.regimes, self.years, side="right")
            regime = np.searchsorted(np.unique(declared[seen]), declared)
            scale_prior = observation.scale_prior or self.settings.priors.index_scale
        scales = len(np.unique(regime[seen])) if regime is not None else 0
        if observation.cv is None and 0 < seen.sum() < scales + 2:
            cause = f"{seen.sum()} values are too few to estimate the error of '{name}'."
            self.table.fault(cause, "Give its 'cv', or leave it out.", header=value.header)
        sigma = None if observation.cv is None else self._sigma(value, observation.cv)
        stage = self.settings.stage(observation)
        return ObservationData(name, stage, value.values.to_numpy(), sigma, regime, scale_prior)

    def indices(self, names_in_use: list[str]) -> list[ObservationData]:
        found, keys = [], keys_of([*names_in_use, *self.settings.indices])
        for header in dict.fromkeys(self.settings.indices):
            cv = next(iter(self.table.cv_beside(header)), None)
            self.table.column(header, role="index of escapement")
            if cv:
                self.table.column(cv, "cv", f"CV of {header}")
            name = keys[header] + ("-index" if keys[header] in (*names_in_use, "run", "escapement") else "")
            found.append(self.observation(name, Observation(of="escapement", column=header, cv=cv, relative=True)))
        return found

    def usual_observations(self, harvests: list[HarvestData]) -> list[ObservationData]:
        """Escapement or run, whichever has CVs.

        The run is usually escapement plus harvest, so the second of the two adds knowledge only
        in years that lack the first or a harvest.
        """
        found = {role: column for role in ("escapement", "run") if (column := self.table.find(role))}
        found = found or {"escapement": self.table.require("escapement")}
        wanted = pd.Series(True, index=self.years)
        unknown_harvest = pd.DataFrame([harvest.count for harvest in harvests], columns=self.years).isna().any()
        observations = []
        for role in sorted(found, key=lambda role: self._cv_column(role) is None):
            value = Column(found[role].header, found[role].values.reindex(self.years).where(wanted))
            self.table.refuse_zeros(value)
            if value.values.notna().any():
                sigma = self._sigma(value, self._usual_cv(role))
                stage = 0 if role == "run" else len(harvests)
                observations.append(ObservationData(role, stage, value.values.to_numpy(), sigma))
            wanted = value.values.isna() | unknown_harvest
        if not observations:
            self._present(next(iter(found.values())))
        return observations

    def age_counts(self, table: Table) -> pd.DataFrame:
        samples = read_ages(table, self.settings.ages)
        shares = samples.shares.loc[self.years[0] : self.years[-1]]
        declared = self.settings.ages.sample_size
        if declared is None:
            declared = next((header for header in table.headers if header.casefold() == "efn"), None)
        if declared is None and self.settings.ages.all:
            declared = ASSUMED_SAMPLE_SIZE  # with one age, it has no effect
        if declared is None:
            declared = ASSUMED_SAMPLE_SIZE
            self.warnings.append(f"No effective sample size is given for the ages; {declared} is assumed.")
        if isinstance(declared, str):
            column = table.column(declared, "amount", "effective sample size of the ages")
            size = column.values[shares.index]
            remedy = "Give it, or 0 to leave the sample out."
            table.refuse(column, size.isna(), "The ages of this year have no sample size.", remedy)
        else:
            size = pd.Series(declared, index=shares.index)
            self.averaged_years = self._unsampled(table, samples, shares.index)
            size[self.averaged_years] = 0
        if samples.fish_aged is not None:
            size = size.clip(upper=samples.fish_aged[shares.index])
        counts = shares.mul(size, axis=0).reindex(self.years).fillna(0)
        seen = counts.sum() > 0
        if not seen.any():
            table.fault("No year of the analysis has an age sample.", "Add ages, or use a method without them.")
        elif not seen.all():
            table.notes.append(f"Left out ages with no fish: {', '.join(map(str, seen.index[~seen]))}.")
        return counts.loc[:, seen]

    def _unsampled(self, table: Table, samples: AgeSamples, years: pd.Index) -> list[int]:
        """The years whose ages only repeat one row. If all do, that row is all that is known of the ages."""
        repeated = [year for year in samples.repeated_years() if year in years]
        remedy = "To weigh them yourself, give each year's effective sample size in a column 'efn'."
        if repeated and len(repeated) == len(years):
            self.warnings.append(
                "Every year's ages repeat those of another, so they look assumed rather than sampled, "
                f"and the intervals are too narrow. {remedy}"
            )
            return []
        if repeated:
            table.notes.append(
                f"The same ages are repeated in {year_list(repeated)}, as an average would be, "
                f"so they were taken as no samples. {remedy}"
            )
        return repeated

    def _present(self, column: Column) -> Column:
        values = column.values.reindex(self.years)
        if values.isna().all() and not self.table.problems:
            cause = f"There are no values in {self.years[0]}-{self.years[-1]}."
            self.table.fault(cause, "Fill the column, or leave it out of this analysis.", header=column.header)
        return Column(column.header, values)

    def _cv_column(self, role: str) -> str | None:
        column = self.table.find(f"{role}_cv")
        return column.header if column and column.values.notna().any() else None

    def _usual_cv(self, role: str) -> float | str:
        if header := self._cv_column(role):
            return header
        self.warnings.append(f"No CV is given for the {role}; {ASSUMED_CV[role]} is assumed.")
        return ASSUMED_CV[role]

    def _sigma(self, value: Column, cv: float | str) -> np.ndarray:
        return np.sqrt(np.log1p(self._beside(value.values > 0, cv, "cv") ** 2))

    def _beside(self, needed: pd.Series, given: float | str, kind: Kind) -> np.ndarray:
        """A CV or sample size, which must be above zero in each year that needs one."""
        if not isinstance(given, str):
            return np.full(len(self.years), given)
        column = self.table.column(given, kind)
        values = column.values.reindex(self.years)
        what, remedy = ("CV", "for a census, a small one such as 0.01") if kind == "cv" else ("sample size", "")
        lacking = needed & ~(values > 0)
        cause = f"This year's value needs a {what} above zero."
        self.table.refuse(column, lacking, cause, f"Give one{'; ' if remedy else ''}{remedy}.")
        return values.to_numpy()

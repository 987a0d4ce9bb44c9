"""A synthetic United States. The states' codes are real; every number and county is invented."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from spatialeq.numerics.arrays import Array
from spatialeq.sources.census.geography import great_circle_km
from spatialeq.sources.states import STATES

YEARS = pd.RangeIndex(1963, 2025, name="year")
PERSONS_PER_RETURN = 2.1


@dataclass(frozen=True)
class Truth:
    """The parameters that generate the demo, and that its estimators should recover."""

    migration_slope: float = 0.65
    """Of a metro area's arrival rate on its net migration rate."""
    tfp_rho: float = 0.3
    tfp_sigma: float = 0.012
    """Metro TFP growth is AR(1), and is (1 − γ) Δ ln wage + (1 − α − γ) Δ ln employment."""
    labour_share: float = 0.64
    capital_share: float = 0.175
    migration_distance_elasticity: float = -1.2


TRUTH = Truth()
_BOXES = {  # South, north, west, east.
    "Northeast": (40, 46, -79, -69),
    "Midwest": (38, 48, -102, -81),
    "South": (28, 38, -101, -77),
    "West": (33, 48, -123, -104),
}


@dataclass(frozen=True)
class Economy:
    """Panels are years by counties, but `gdp` and `state_population`, which are years by states."""

    centres: pd.DataFrame
    """`lat` and `lon`, by state."""
    counties: pd.DataFrame
    """`state`, `name`, `metro` and `metro_name` (empty outside metro areas), by county."""
    population: pd.DataFrame
    employment: pd.DataFrame
    wage: pd.DataFrame
    """Compensation a job, in current dollars."""
    permits: pd.DataFrame
    """Housing units authorised. They move with net migration, and so instrument it."""
    arrivals: pd.DataFrame
    departures: pd.DataFrame
    """Persons who cross the border of their metro area or rural county, from a year to the next."""
    prices: pd.Series
    """The national price level, 1 in 2012."""

    def by_state(self, panel: pd.DataFrame) -> pd.DataFrame:
        return panel.T.groupby(self.counties["state"]).sum().T

    @property
    def state_population(self) -> pd.DataFrame:
        return self.by_state(self.population)

    @property
    def compensation(self) -> pd.DataFrame:
        return self.by_state(self.wage * self.employment)

    @property
    def gdp(self) -> pd.DataFrame:
        """In current dollars. Labour's share differs across states and drifts slowly."""
        phase = np.add.outer(np.arange(len(YEARS)) / 12, np.arange(len(STATES)))
        return self.compensation / (0.57 + 0.03 * np.sin(phase))

    def state_flows(self, year: int) -> pd.DataFrame:
        """`flows`, summed to states."""
        return self.by_state(self.by_state(self.flows(year).T).T)

    def flows(self, year: int) -> pd.DataFrame:
        """Persons by county in `year` (rows) and in the next (columns), stayers included."""
        states = self.counties["state"]
        distance = great_circle_km(self.centres).loc[states, states].to_numpy()
        market = self.counties["metro"].mask(self.counties["metro"] == "", self.counties.index)
        together = np.equal.outer(market.to_numpy(), market.to_numpy())
        moves = np.where(distance > 0, distance, 150.0) ** TRUTH.migration_distance_elasticity
        moves[together] = 0
        for _ in range(200):
            moves *= self.arrivals.loc[year].to_numpy() / moves.sum(axis=0)
            moves *= (self.departures.loc[year].to_numpy() / moves.sum(axis=1))[:, None]
        population = self.population.loc[year].to_numpy()
        moves[together] = 0.02 * np.minimum.outer(population, population)[together]
        np.fill_diagonal(moves, 0)
        np.fill_diagonal(moves, population - moves.sum(axis=1))
        return pd.DataFrame(moves, self.counties.index, self.counties.index)


@cache
def economy(seed: int) -> Economy:
    random = np.random.default_rng([seed, 1])
    counties = _counties()
    market, _ = pd.factorize(counties["metro"].mask(counties["metro"] == "", counties.index))
    markets = market.max() + 1
    size = np.exp(0.55 * random.standard_normal(len(STATES))).repeat(3)
    size *= np.tile([2.0e6, 6e5, 7e5], len(STATES))
    size *= np.exp(0.3 * random.standard_normal(len(size)))

    tfp_growth = _autoregression(random, TRUTH.tfp_rho, TRUTH.tfp_sigma, markets)[:, market]
    appeal = _autoregression(random, 0.8, 0.003, markets)[:, market]
    response = np.zeros_like(tfp_growth)
    for t in range(1, len(YEARS)):
        response[t] = 0.85 * response[t - 1] + 0.15 * tfp_growth[t]
    turnover = 0.05 * (np.bincount(market, size)[market] / 1.5e6) ** -0.15
    churn = 0.001 * random.standard_normal((len(YEARS), markets))[:, market]

    population, net = np.empty_like(response), response + appeal
    for t in range(len(YEARS)):
        population[t] = size if t == 0 else population[t - 1] * (1.009 + net[t - 1])
        net[t] -= np.average(net[t], weights=population[t])
    arrival_rate = turnover + TRUTH.migration_slope * net + churn

    time = np.arange(len(YEARS))[:, None]
    employment = 0.55 * population * np.exp(0.2 * np.cumsum(tfp_growth, axis=0) - 0.002 * time)
    prices = pd.Series(np.exp(0.033 * (YEARS.to_numpy() - 2012)), YEARS)
    cycle = _autoregression(random, 0.85, 0.015, 1)
    decreasing = 1 - TRUTH.labour_share - TRUTH.capital_share
    log_tfp = np.cumsum(tfp_growth, axis=0) + 0.013 * time + cycle
    crowding = decreasing * np.log(employment / employment[0])
    log_wage = (log_tfp - crowding) / (1 - TRUTH.capital_share)
    wage = 28_000 * (size / 1e6) ** 0.05 * np.exp(log_wage) * prices.to_numpy()[:, None]
    building = 40 * net + 0.12 * random.standard_normal((len(YEARS), markets))[:, market]

    def panel(values: Array) -> pd.DataFrame:
        return pd.DataFrame(values, YEARS, counties.index)

    return Economy(
        centres=_centres(random),
        counties=counties,
        population=panel(population),
        employment=panel(employment),
        wage=panel(wage),
        permits=panel(np.round(0.005 * size * np.exp(building + 0.009 * time))),
        arrivals=panel(arrival_rate * population),
        departures=panel((arrival_rate - net) * population),
        prices=prices,
    )


def _counties() -> pd.DataFrame:
    """Three a state: a city; its suburb, or in two states of five a second city; and the rest."""
    rows = []
    for position, (state, postal) in enumerate(STATES["postal"].items()):
        second = "A" if position % 5 < 3 else "B"
        for code, name, city in ("001", "Core", "A"), ("003", "Ring", second), ("005", "Rural", ""):
            metro = f"7{state}{'AB'.index(city)}0" if city else ""
            metro_name = f"Synthetic City {city}, {postal}" if city else ""
            rows.append((state + code, state, f"Synthetic {name}", metro, metro_name))
    columns = ["county", "state", "name", "metro", "metro_name"]
    return pd.DataFrame(rows, columns=columns).set_index("county")


def _centres(random: np.random.Generator) -> pd.DataFrame:
    """A jittered lattice in each region's box, so that no two states nearly coincide."""
    places = {}
    for region, states in STATES.groupby("region"):
        south, north, west, east = _BOXES[str(region)]
        across = -(-len(states) // 3)
        for slot, state in enumerate(random.permutation(states.index)):
            row, column = np.array(divmod(slot, across)) + random.uniform(0.25, 0.75, 2)
            lat, lon = south + (north - south) * row / 3, west + (east - west) * column / across
            places[state] = lat, lon
    centres = pd.DataFrame.from_dict(places, orient="index", columns=["lat", "lon"])
    return centres.loc[STATES.index].round(6)


def _autoregression(random: np.random.Generator, rho: float, sigma: float, units: int) -> Array:
    series: Array = sigma * random.standard_normal((len(YEARS), units))
    for t in range(1, len(YEARS)):
        series[t] += rho * series[t - 1]
    return series

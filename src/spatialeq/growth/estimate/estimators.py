"""The estimates of Section IV: congestion, technology, trade costs and the cost of innovation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialeq.econometrics.linear import Fit, regress
from spatialeq.errors import ConvergenceError, DataError
from spatialeq.growth.data.cells import YEARS
from spatialeq.growth.model.inversion import Calibration, calibrate
from spatialeq.growth.parameters import Parameters
from spatialeq.numerics.sphere import arc_km, unit_vectors

POWER_RANGE = (0.05, 8.0)
PAIRS = {"all": "All", "international": "Between countries", "domestic": "Within a country"}
_SIZES = [f"{end}_{size}" for size in ("income", "people") for end in ("exporter", "importer")]
GRAVITY: dict[str, dict[str, list[str]]] = {
    "no_controls": {"regressors": ["distance"]},
    "incomes": {"regressors": ["distance", "exporter_income", "importer_income"]},
    "fixed_effects": {"regressors": ["distance"], "effects": ["exporter", "importer"]},
    "sizes": {"regressors": ["distance", *_SIZES]},
    "sizes_port_distance": {"regressors": ["port_distance", *_SIZES]},
}
"""Each regression's first regressor is its distance."""


def estimate_congestion(metros: pd.DataFrame) -> Fit:
    """Equation (27) by 2SLS, with productivity as the instrument. λ is minus the slope."""
    logs = metros[["amenity", "population", "productivity"]].apply(np.log)
    return regress(
        logs, "amenity", endogenous=["population"], instruments=["productivity"], robust=True
    )


@dataclass(frozen=True)
class TechnologyFit:
    """α₂ and α₃ of (28), with robust errors, and each country's `growth` and `concentration`."""

    slope: float
    power: float
    slope_error: float
    power_error: float
    product_error: float
    """The standard error of α₂α₃."""
    countries: pd.DataFrame

    @property
    def at_bound(self) -> bool:
        return bool(np.isclose(self.power, POWER_RANGE, atol=1e-3).any())

    def innovation_returns(self, p: Parameters) -> float:
        """γ₁ = α₂α₃ξ."""
        return self.slope * self.power * p.innovation_curvature

    def innovation_returns_error(self, p: Parameters) -> float:
        return self.product_error * p.innovation_curvature

    def persistence(self, p: Parameters) -> float:
        """γ₂ = 1 − θα₂."""
        return 1 - p.trade_elasticity * self.slope


def estimate_technology(
    cells: pd.DataFrame, min_cells: int, congestion: float = 0.0
) -> TechnologyFit:
    """The between estimator of (28), by least squares with α₃ profiled out.

    `cells` has `country`, `land`, and `population_<year>` and `product_<year>`. With `congestion`,
    λ times population growth is taken off income growth, as in footnote 14.
    """
    people, products = ([f"{name}_{year}" for year in YEARS] for name in ("population", "product"))
    cells = cells[(cells[["land", *people, *products]] > 0).all(axis=1)]
    cells = cells[cells.groupby("country")["land"].transform("size") >= min_cells]
    totals = cells.groupby("country")[[*people, *products]].sum().apply(np.log)
    if len(totals) < 5:
        raise DataError(f"Only {len(totals)} countries have {min_cells} cells. Lower min_cells.")
    rise = totals[products[-1]] - totals[products[0]]
    rise -= (1 + congestion) * (totals[people[-1]] - totals[people[0]])
    density = cells[people[:-1]].div(cells["land"], axis=0)

    def concentration(power: float) -> pd.Series:
        """The log of (30), averaged over the first years of the three periods."""
        return (density**power).groupby(cells["country"]).mean().apply(np.log).mean(axis=1)

    def sample(power: float) -> pd.DataFrame:
        growth = rise / (YEARS[-1] - YEARS[0])
        return pd.DataFrame({"growth": growth, "concentration": concentration(power)})

    def loss(power: float) -> float:
        return float(1 - sample(power).corr().iloc[0, 1] ** 2)

    powers = np.linspace(*POWER_RANGE, 41)  # The loss is flat, and need not have one minimum.
    best = int(np.argmin([loss(power) for power in powers]))
    bounds = powers[max(best - 1, 0)], powers[min(best + 1, len(powers) - 1)]
    from scipy.optimize import minimize_scalar  # Slow to import, and `solve` has no use for it.

    power = float(minimize_scalar(loss, bounds=bounds, options={"xatol": 1e-6}).x)
    countries = sample(power)
    slope = float(regress(countries, "growth", ["concentration"]).coefficients["concentration"])
    derivative = slope * (concentration(power + 1e-4) - concentration(power - 1e-4)) / 2e-4
    linearised = countries.assign(power=derivative)
    fit = regress(linearised, "growth", ["concentration", "power"], robust=True)
    gradient = pd.Series({"concentration": power, "power": slope})
    variance = gradient @ fit.covariance.loc[gradient.index, gradient.index] @ gradient
    errors = fit.errors["concentration"], fit.errors["power"], np.sqrt(variance)
    return TechnologyFit(slope, power, *errors, countries)


def simulated_trade(calibration: Calibration, pairs: int, seed: int) -> pd.DataFrame:
    """Year 0's `trade`, great-circle `distance` and sizes, in logs, for random pairs of cells.

    `port_distance` is the distance as a public port of the authors' code has it. That puts the
    angle from the pole where the formula wants a latitude, which is probably an error. It makes
    some distinct cells coincide, and such pairs have none.
    """
    world, distances = calibration.world, calibration.distances
    exporter, importer = np.random.default_rng(seed).integers(len(world), size=(2, pairs))
    exporter, importer = exporter[exporter != importer], importer[exporter != importer]
    supply, log_sales = calibration.log("supply"), np.log(world["population"] * world["income"])
    log_cost = distances.log_between(exporter, importer)
    points, country = world.points, world.cells["country"].to_numpy()
    decay = calibration.parameters.trade_decay
    misplaced = unit_vectors(90 - world["lat"], world["lon"])
    port_km = arc_km(np.vecdot(misplaced[exporter], misplaced[importer]))
    log_people = np.log(world["population"])
    return pd.DataFrame(
        {
            "trade": supply[exporter] + supply[importer] - decay * log_cost,
            "distance": np.log(arc_km(np.vecdot(points[exporter], points[importer]))),
            "port_distance": np.log(np.where(port_km > 0.01, port_km, np.nan)),
            "exporter_people": log_people[exporter],
            "importer_people": log_people[importer],
            "exporter": exporter,
            "importer": importer,
            "exporter_income": log_sales[exporter],
            "importer_income": log_sales[importer],
            "domestic": country[exporter] == country[importer],
        }
    )


def distance_elasticity(trade: pd.DataFrame, specification: str, among: str = "all") -> float:
    """On `all` pairs of cells, the `international` ones or the `domestic` ones."""
    design = GRAVITY[specification]
    if among != "all":
        trade = trade[trade["domestic"] == (among == "domestic")]
    fit = regress(trade, "trade", design["regressors"], effects=design.get("effects", ()))
    return float(fit.coefficients[design["regressors"][0]])


def match_gravity(
    calibration: Calibration,
    elasticity: float,
    specification: str,
    pairs: int,
    seed: int,
    among: str = "all",
) -> Calibration:
    """The calibration whose Υ gives simulated trade this distance elasticity, by secant steps."""
    world, accuracy, distances = calibration.world, calibration.accuracy, calibration.distances
    last_exponent = last_found = 0.0  # Without trade costs, distance does not matter.
    for _ in range(steps := 12):
        p = calibration.parameters
        found = distance_elasticity(simulated_trade(calibration, pairs, seed), specification, among)
        if abs(found - elasticity) < 1e-3:
            return calibration
        rate = (p.distance_exponent - last_exponent) / (found - last_found)
        last_exponent, last_found = p.distance_exponent, found
        p = p.replace(distance_exponent=last_exponent + rate * (elasticity - found))
        calibration = calibrate(world, p, accuracy, distances)
    raise ConvergenceError("The search for Υ", abs(found - elasticity), steps)


def match_initial_growth(calibration: Calibration, growth: float) -> Parameters:
    """The parameters with ν set for this initial growth, whose factor moves with ν^(−γ₁/ξ)."""
    p, ratio = calibration.parameters, (1 + calibration.fundamentals.initial_growth) / (1 + growth)
    return p.replace(innovation_cost=p.innovation_cost * ratio ** (1 / p.innovation_share))

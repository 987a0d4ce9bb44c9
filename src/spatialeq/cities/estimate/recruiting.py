"""H, ψ₂ and τ from five moments of the data (Section 4.1, Appendix F), without solving a model."""

from dataclasses import dataclass

import pandas as pd

from spatialeq.cities.estimate.regressions import decompose
from spatialeq.cities.parameters import Parameters
from spatialeq.errors import DataError


@dataclass(frozen=True)
class CostMoments:
    """Means over city-years, each over the mean of x, at one slope and one Λ/P."""

    slope: float
    personal_moves: float
    recruits: float  # E[a]
    recruits_squared: float  # E[a²/x]
    departures: float  # E[l]
    departures_squared: float  # E[l²/x]
    departures_by_effect: float  # E[φl]
    mean_arrival_rate: float  # Not weighted by size.

    @property
    def cost_per_spread(self) -> float:
        """J_c/(cψ₂), the mean cost of a move."""
        odds, personal = 1 / self.slope - 1, self.personal_moves
        arriving = 2 * odds * (self.recruits_squared + personal * self.recruits)
        leaving = self.departures_squared - 2 * self.departures_by_effect / self.slope
        per_move = arriving / (self.recruits + personal) + leaving / self.departures
        return per_move + 2 * odds * personal


def cost_moments(panel: pd.DataFrame, slope: float, personal_moves: float) -> CostMoments:
    """The moments of Appendix F. The city effects are those of eq. 1 at this slope."""
    data = decompose(panel, slope)
    weight = data["start_population"] / data["start_population"].sum()
    recruits, leaving = data["arrival_rate"] / 100 - personal_moves, data["departure_rate"] / 100
    terms = recruits, recruits**2, leaving, leaving**2, leaving * data["city_effect"] / 100
    means = [float(weight @ term) for term in terms] + [data["arrival_rate"].mean() / 100]
    return CostMoments(slope, personal_moves, *means)


def moving_cost_ratio(panel: pd.DataFrame, parameters: Parameters) -> float:
    """J of eq. 26, the mean cost of a move over the mean wage, at the data's moments."""
    moments = cost_moments(panel, parameters.slope, parameters.personal_moves)
    return parameters.attachment_spread * moments.cost_per_spread / parameters.mean_wage


def fit_migration(
    panel: pd.DataFrame, slope: float, parameters: Parameters, ratio: float
) -> Parameters:
    """A copy with the ψ₂ of eq. 26, the H of the slope and the ψ₁ of the mean arrival rate."""
    if not 0 < slope < 1:
        raise DataError(
            f"The migration slope is {slope:.3f}, and the model needs one between 0 and 1. "
            "Choose another estimator, or another year of permits."
        )
    moments = cost_moments(panel, slope, parameters.personal_moves)
    spread = ratio * parameters.mean_wage / moments.cost_per_spread
    if not spread > 0:
        raise DataError(
            f"At a slope of {slope:.3f}, no attachment shocks give these migration rates a mean "
            f"moving cost of {ratio:g} wages. Check the arrivals and departures."
        )
    return parameters.with_migration(slope, spread * (1 / slope - 1), moments.mean_arrival_rate)


def common_cost(panel: pd.DataFrame, slope: float, fitted: Parameters) -> tuple[float, float]:
    """τ of eq. 21, and the same over the number of cities, as the paper appears to print it."""
    tau = 2 * fitted.recruiting_cost * cost_moments(panel, slope, fitted.personal_moves).recruits
    return tau, tau / panel["city"].nunique()

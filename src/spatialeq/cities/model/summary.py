"""The numbers that describe a steady state, and their names in tables."""

from spatialeq.cities.model import gross_flows
from spatialeq.cities.model.equilibrium import SteadyState
from spatialeq.cities.model.responses import half_life

LABELS = {
    "slope": "Migration slope β",
    "recruiting_cost": "Recruiting cost H",
    "attachment_spread": "Spread of attachment ψ₂",
    "attachment_shift": "Shift of attachment ψ₁",
    "personal_move_cost": "Cost of a personal move τ",
    "work_curvature": "Curvature of work disutility ν",
    "work_disutility": "Work disutility B",
    "tfp_persistence": "TFP persistence, eq. 27",
    "tfp_volatility": "TFP volatility, eq. 27",
    "process_persistence": "TFP persistence ρ, eq. 28",
    "process_volatility": "TFP volatility σ, eq. 28",
    "tfp_drift": "TFP drift g",
    "consumption": "Consumption c",
    "migrant_price": "Price of a migrant η",
    "mean_arrival_rate": "Mean arrival rate, %",
    "not_recruiting": "Cities that recruit no one, %",
    "at_barrier": "Cities at the barrier, %",
    "growth_sd": "S.d. of ten-year population growth",
    "growth_skewness": "Skewness of ten-year population growth",
    "moving_cost_ratio": "Moving cost over wage, model's moments",
    "data_moving_cost_ratio": "Moving cost over wage, data's moments",
    "half_life": "Half-life without the barrier, years",
    "goods_error": "Goods market error",
    "migrant_error": "Migrant market error",
    "mean_euler_error": "Euler error, mean",
    "largest_euler_error": "Euler error, largest over 99.99% of cities",
}


def summarise(state: SteadyState) -> dict[str, float]:
    """A steady state's parameters, prices, moments and accuracy.

    Parameters
    ----------
    state : SteadyState

    Returns
    -------
    dict of str to float
        Among them the `half_life` of population, in years.
    """
    p, cities, process = state.parameters, state.distribution, state.policy.process
    value = cities.motion.value
    reflection = process.reflection(cities.motion.level, cities.motion.growth)
    pairs = {
        ("growth_sd", "growth_skewness"): cities.growth_moments(10),
        ("goods_error", "migrant_error"): state.market_errors(),
        ("mean_euler_error", "largest_euler_error"): state.euler_errors(),
    }
    return {
        **p.model_dump(),
        "slope": p.slope,
        "personal_move_cost": state.personal_move_cost,
        "work_disutility": state.work_disutility,
        "process_persistence": process.persistence,
        "process_volatility": process.volatility,
        "consumption": state.consumption,
        "migrant_price": state.migrant_price,
        "mean_arrival_rate": 100 * cities.over_cities(gross_flows.arrivals(value, p)),
        "not_recruiting": 100 * cities.over_cities((value < 0).astype(float)),
        "at_barrier": 100 * cities.over_cities(reflection[..., None]),
        "moving_cost_ratio": state.moving_cost_ratio,
        "half_life": half_life(state.free_policy),
        **{n: v for names, values in pairs.items() for n, v in zip(names, values, strict=True)},
    }

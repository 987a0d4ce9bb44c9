"""Three questions: NAFTA, the rise of China, and a US tariff on Canadian goods."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spatialeq.capital import SPEC, Model, Shock, solve_scenario
from spatialeq.capital.model.policy.results import by_place, levels
from spatialeq.capital.model.shocks import as_changes
from spatialeq.errors import DataError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.fixed_point import fixed_point
from spatialeq.toolkit import Baseline, Result, Setup
from spatialeq.trade.tables import MEMBERS

HOME = "United States"


def nafta_effects(baseline: Baseline) -> pd.DataFrame:
    """By member, in per cent, from the equilibrium without deficits.

    `welfare` is the measure of Caliendo and Parro (2015): the gains from the terms of trade and
    from the volume of trade, over income. `imports` are from the other two members.
    """
    result = solve_scenario(baseline, baseline.files["agreement"], deficits=False, periods=1)
    compared = result.details.comparison
    before, after, economy = compared.before.period, compared.after.period, compared.after.economy
    added = [(each.value_added_share * each.revenue)[0].sum(axis=0) for each in (before, after)]
    unit = added[1].sum() / added[0].sum()  # They measure prices in the world's value added.
    old = before.flows(0)
    new = after.flows(0) / unit
    cost = np.exp(after.unit_cost[0])[..., None] / unit
    dearer = (old * (cost - 1)).sum(axis=0)
    volume = (economy.tariffs * (new - old * cost)).sum(axis=(0, 1))
    wages = before.wage_bill(before.revenue)[0]
    income = wages * (1 + before.rebate[0])
    member = np.isin(economy.regions, MEMBERS)
    imports = [(each.sum(axis=0) * economy.abroad)[member].sum(axis=0) for each in (old, new)]
    arrays = result.arrays.isel(year=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        table = {
            "welfare": (dearer.sum(axis=1) - dearer.sum(axis=0) + volume) / income,
            "imports": imports[1] / imports[0] - 1,
            "real_wage": np.expm1(arrays["mean_real_wage"].to_numpy() / 100),
            "real_income": np.expm1(arrays["welfare"].to_numpy() / 100),
        }
    return 100 * pd.DataFrame(table, pd.Index(economy.regions, name="country")).loc[MEMBERS]


def china_shock(
    baseline: Baseline, targets: pd.Series, exporter: str, years: int, **parameters: float
) -> dict[str, pd.DataFrame]:
    """The rise in an exporter's productivity that raises US imports from it by `targets`.

    `targets` are by sector, in the baseline's money. Productivity builds up over `years`, and they
    are met in the first period after that. Jobs are counted then, and in the long run.
    """
    setup = Setup(SPEC, baseline, None, (), parameters)
    model: Model = setup.economy
    economy, solver, length = model.economy, model.solver, model.economy.parameters.period_years
    if exporter not in economy.regions:
        raise DataError(f"trade.exporter: us-sectors has no {exporter}. Name one of its countries.")
    origin = economy.regions.index(exporter)
    sectors = pd.Index(economy.sectors).get_indexer(targets.index)
    home, period = setup.places.members(HOME), -(-years // length)
    before = solver.unshocked(model.horizon(period))
    wanted = (
        before.choices.period.flows(period)[sectors, origin][:, home].sum(axis=1)
        + targets.to_numpy()
    )
    slope = economy.parameter("trade_elasticity") * before.choices.period.value_added_share
    latest = before

    def update(productivity: Array) -> Array:
        nonlocal latest
        grid = np.zeros(economy.shape)
        grid[sectors, origin] = productivity
        shock = as_changes(economy, [Shock()], len(before.plan))
        built = np.minimum(1, length * np.arange(len(before.plan)) / years)
        shock = shock._replace(productivity=built[:, None, None] * grid)
        latest = solver.shocked(replace(before, plan=latest.plan), shock)
        imports = latest.choices.period.flows(period)[sectors, origin][:, home].sum(axis=1)
        return productivity + np.log(wanted / imports) / (1 + slope[sectors, origin]) / 2

    found = fixed_point(
        update,
        np.zeros(len(sectors)),
        tolerance=1e-4,
        memory=12,
        max_iterations=60,
        what="The calibration of the exporter's productivity",
    )
    old, new = by_place(before.choices), by_place(latest.choices)
    people = [levels(each.choices)["baseline_employment"][:, home] for each in (before, latest)]
    names, start = pd.Index(economy.regions)[home].rename("state"), people[0][0]
    jobs, in_the_end = (people[1] - people[0])[[period, -1]]
    welfare = 100 * (new["sector_welfare"] - old["sector_welfare"])[home]
    by_state = {
        "people": start.sum(axis=1),
        "manufacturing_jobs": jobs[:, sectors].sum(axis=1),
        "long_run_jobs": in_the_end[:, sectors].sum(axis=1),
        "welfare": 100 * (new["welfare"] - old["welfare"])[home],
    }
    by_sector = pd.DataFrame(
        {"jobs": jobs.sum(axis=0), "welfare": (start * welfare).sum(axis=0) / start.sum(axis=0)},
        setup.sectors and setup.sectors.locations.rename("sector"),
    )
    by_sector["productivity"] = pd.Series(100 * found.value, targets.index)
    return {"state": pd.DataFrame(by_state, names), "sector": by_sector}


def canada_tariff(baseline: Baseline, rate: float, retaliation: bool) -> Result:
    """A lasting US tariff on Canadian goods, and perhaps the same in return."""
    routes = [("country:Canada", HOME), (HOME, "country:Canada")][: 1 + retaliation]
    scenario = pd.DataFrame(routes, columns=["origin", "destination"])
    return solve_scenario(
        baseline, scenario.assign(variable="tariff", sector="goods", value=rate), periods=10
    )

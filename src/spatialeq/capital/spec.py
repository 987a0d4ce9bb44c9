"""What `capital` takes and gives, for `spatialeq solve capital` and for `solve_scenario`."""

from typing import Any

from spatialeq.capital import legacy
from spatialeq.capital.answers import MONEY, first_order, outlay, respond
from spatialeq.capital.model.economy import HOOKS
from spatialeq.capital.model.policy.transfers import Transfers
from spatialeq.capital.reading import Options, build, first_year, read
from spatialeq.toolkit.climate.extension import Warming
from spatialeq.toolkit.result import Result
from spatialeq.toolkit.run import solve
from spatialeq.toolkit.spec import (
    PATH,
    PLACE,
    ROUTE,
    Input,
    ModelSpec,
    Option,
    Output,
    Variable,
    baseline_level,
)

_BY_SECTOR = ("sector", "location")


def solve_scenario(baseline: Any, scenario: Any = None, **settings: Any) -> Result:
    """The response to a scenario that everyone learns in year 0.

    Parameters
    ----------
    baseline : Baseline or Economy
        A baseline with `trade` and `migration`, or an economy, as from `from_sector_flows`.
    scenario : path, DataFrame or Scenario, optional
        Its dates are whole periods. A change in `capital` strikes once, at its `start`.
    **settings
        `extensions`, a list of `Extension`; and the files, options and parameters of
        `spatialeq solve capital`, such as `estimates`, `periods` or `trade_elasticity`.

    Returns
    -------
    Result
        In log points. `details.model` is the solved `Model`.

    Examples
    --------
    >>> from spatialeq.capital import Housing, from_flows
    >>> files = "docs/examples/capital/"
    >>> economy = from_flows(files + "trade.csv", files + "migration.csv")
    >>> result = solve_scenario(economy, files + "scenario.csv", extensions=[Housing(0.25)])
    >>> result.table()["welfare"].idxmax()
    'Coast'
    """
    return solve(SPEC, baseline, scenario, **settings)


def _per_period(name: str, years: float, options: Options) -> float:
    """Between lengths of period, (β/ρ)/(1 − β) stays fixed."""
    if name != "migration_elasticity" or years == options.period_years:
        return 1.0
    return float((1 - options.discount_factor) / (1 - options.annual_discount_factor**years))


SPEC = ModelSpec(
    name="capital",
    description="Migration, trade and investment with foresight (Kleinman, Liu and Redding 2021). "
    "Flow files have the columns origin,destination,value, or are square with origins in rows.",
    parameters=Options,
    inputs=[
        Input(
            "trade",
            "sales from exporter (origin) to importer, own sales included; optionally by sector, "
            "and with the tariff in force",
        ),
        Input(
            "migration",
            "people who move or stay over one model period; by sector, with origin_sector and "
            "destination_sector",
        ),
        Input("inputs", "location,input,sector,share: each input's share of gross output"),
        Input("sectors", "sector, and any of trade_elasticity, labour_share and groups"),
        Input("initial", "location, and population or capital,next_capital or both"),
        Input(
            "trade_history", "year,origin,destination,value, a period apart; in place of --trade"
        ),
        Input("migration_history", "likewise: the moves of the period that each year opens"),
        Input("capital_history", "year,location,capital, to one period after the flows"),
        *legacy.INPUTS,
    ],
    options=[
        Option("migration_years", "the years that the migration file covers", float),
        Option(
            "periods",
            "the last period shown (100; or 20 after a scenario's last date)",
            within=(1, 2000),
        ),
        Option("method", "exact, or to first order", str, "nonlinear", ("linear", "nonlinear")),
        Option(
            "from_steady_state", "start from the steady state that the flows lead to", bool, False
        ),
        Option("with_flows", "keep every flow of trade in result.nc", bool, False),
        *legacy.OPTIONS,
    ],
    variables=[
        Variable("productivity", "Output at given labour and capital", _BY_SECTOR),
        Variable("amenity", "Workers' utility in each period, as consumption", _BY_SECTOR),
        Variable("trade_cost", "The iceberg cost of shipping", ("sector", *ROUTE)),
        Variable("tariff", "The rate on imports from another country", ("sector", *ROUTE), "rate"),
        Variable("migration_cost", "A mover's cost, as one period's consumption", ROUTE),
        Variable("capital", "The stock, once; landlords then rebuild it", _BY_SECTOR, once=True),
    ],
    outputs=[
        Output("welfare", "Workers' welfare", PLACE, summarised=True),
        Output(
            "landlord_welfare",
            "Landlords' welfare",
            PLACE,
            level="baseline_capital",
            summarised=True,
        ),
        *(
            Output(
                f"welfare_{part}",
                f"Workers' welfare: {part.replace('_', ' ')}",
                PLACE,
                summarised=True,
            )
            for part in ("wages", "prices", "amenities", "transfers", "option_to_move")
        ),
        Output("population", "Population", adds_up="total"),
        Output("capital", "Capital", adds_up="total", level="baseline_capital"),
        Output("flow_utility", "Real income and amenity"),
        Output("real_rental", "Real rental rate", level="baseline_capital"),
        Output(
            "sector_welfare",
            "Workers' welfare",
            ("location", "sector"),
            level="baseline_employment",
        ),
        Output(
            "employment",
            "Employment",
            (*PATH, "sector"),
            adds_up="total",
            level="baseline_employment",
        ),
        Output("real_wage", "Real wage", (*PATH, "sector"), level="baseline_employment"),
        Output(
            "sector_output",
            "Real output",
            (*PATH, "sector"),
            adds_up="total",
            level="baseline_sector_output",
        ),
        Output("sector_price", "Buyers' price", (*PATH, "sector")),
        Output("mean_real_wage", "Real wage", summarised=True),
        Output("wage", "Wage"),
        Output("price", "Consumer prices"),
        Output("output", "Real output", adds_up="total", level="baseline_output", summarised=True),
        baseline_level("population", "Population", "people"),
        baseline_level("employment", "Workers", "people", (*PATH, "sector")),
        baseline_level("output", "Real output", MONEY),
        baseline_level("sector_output", "Real output", MONEY, (*PATH, "sector")),
        baseline_level("income", "Value added", MONEY),
        Output("imports", "Imports", adds_up="total", level="baseline_imports", summarised=True),
        Output("exports", "Exports", adds_up="total", level="baseline_exports", summarised=True),
        Output(
            "tariff_revenue", "Change in tariff revenue", unit=MONEY, adds_up="sum", summarised=True
        ),
        *(
            baseline_level(name, name.replace("_", " ").capitalize(), MONEY)
            for name in ("imports", "exports", "tariff_revenue")
        ),
        Output("flows", "Trade before tariffs", ("year", "sector", *ROUTE), MONEY),
        baseline_level("flows", "Trade before tariffs", MONEY, ("year", "sector", *ROUTE)),
        baseline_level("capital", "Capital", MONEY),
    ],
    read=read,
    build=build,
    solve=respond,
    period=lambda options: options.period_years,
    estimated=["migration_elasticity", "trade_elasticity"],
    per_period=_per_period,
    first_year=first_year,
    margins=["migration", "investment", "trade"],
    first_order=first_order,
    outlay=outlay,
    extensions=[Transfers(), Warming()],
    slow_to_read=True,
    hooks=HOOKS,
    legacy=legacy,
)

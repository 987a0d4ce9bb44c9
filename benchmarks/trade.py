"""Trade policy: a path on us-sectors against nested iteration, NAFTA, and ten times the places."""

import argparse
import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from harness import OURS, Measure, publish, race, stopwatch, timed
from trade_in_levels import World

from spatialeq.capital import SPEC, Economy, InputOutput, Model, Shock
from spatialeq.toolkit import Setup, load_baseline
from spatialeq.trade.experiments import nafta_effects

PERIODS, TOLERANCE, NESTED = 20, 1e-6, "Nested iteration in NumPy"
METHOD = (
    f"A US tariff of 25% on China's manufactures, on `us-sectors` without deficits, for {PERIODS} "
    f"periods and at a tolerance of {TOLERANCE:g}. Our time includes setting up the solver. For "
    "scale, each place is split into ten parts that are alike. NAFTA includes reading its files."
)


def in_levels(economy: Economy) -> tuple[World, np.ndarray, np.ndarray]:
    """The same economy with every price at 1, and its people and capital."""
    p, (links,) = economy.parameters, economy.extensions
    cells = np.arange(economy.sales.size).reshape(economy.shape)
    cells[:, economy.one_wage] = cells[0, economy.one_wage]
    markets = np.union1d(cells, economy.markets)
    market, mobile = markets.searchsorted(cells), markets.searchsorted(economy.markets)
    added, inputs = links.value_added, (1 - links.value_added).T[..., None] * links.inputs
    wages = np.bincount(
        market.ravel(), (p.labour_share * added * economy.sales).ravel(), len(markets)
    )
    people, mobility = wages.copy(), np.eye(len(markets))
    people[mobile], mobility[np.ix_(mobile, mobile)] = (
        economy.population,
        economy.outmigration_shares,
    )
    wage = np.where(wages > 0, wages / people, 1)
    rent = economy.rental_weight[0] / p.discount_factor
    final = (economy.purchases - np.einsum("njk,jn->kn", inputs, economy.sales)).clip(0)
    theta = economy.parameter("trade_elasticity")
    cost = (wage[market] ** p.labour_share * rent ** (1 - p.labour_share)) ** added
    openness = economy.expenditure_shares.swapaxes(1, 2) * (cost**theta)[..., None]
    depreciation = 1 - (1 - p.annual_depreciation) ** p.period_years
    technology = theta[:, 0], p.labour_share, added, inputs, final / final.sum(0), openness
    tastes = -np.log(wage), p.discount_factor, p.migration_dispersion, depreciation
    world = World(*technology, economy.country, market, mobility, *tastes)
    return world, people, (1 - p.labour_share) * added * economy.sales / rent


def split(economy: Economy, parts: int) -> Economy:
    """Each place as so many equal parts, whose flows go mostly to their like."""
    block, (links,) = 0.7 * np.eye(parts) + 0.3 / parts, economy.extensions
    return economy.replace(
        regions=tuple(f"{name} {k}" for name in economy.regions for k in range(parts)),
        trade=np.kron(economy.trade, block[None]),
        migration=np.kron(economy.migration, block),
        markets=(parts * economy.markets[:, None] + np.arange(parts)).ravel(),
        country=economy.country.repeat(parts),
        one_wage=economy.one_wage.repeat(parts),
        extensions=(
            InputOutput(links.value_added.repeat(parts, 1), links.inputs.repeat(parts, 0)),
        ),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mirror", required=True)
    parser.add_argument("--workdir", default=".")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        for name in "us-sectors", "nafta":
            words = [
                "baseline",
                name,
                "--data=public",
                f"--mirror={options.mirror}",
                f"--dir={options.workdir}",
            ]
            subprocess.run(
                [sys.executable, "-m", "spatialeq", *words, f"--out={folder}/{name}"], check=True
            )
        row = {
            "variable": "tariff",
            "origin": "China",
            "destination": "United States",
            "sector": "manufacturing",
            "value": 0.25,
        }
        setup = Setup(
            SPEC,
            load_baseline(Path(folder, "us-sectors")),
            pd.DataFrame([row]),
            (),
            {"deficits": False},
        )
        economy = setup.economy.economy
        economy = economy.replace(extensions=economy.extensions[:1])  # The links between sectors.
        tariff = setup.changes().at("tariff", 0)[: len(economy.sectors)]
        nafta = timed(lambda: nafta_effects(load_baseline(Path(folder, "nafta"))))[0]
    found = {}

    def ours(economy: Economy = economy, tariff: np.ndarray = tariff) -> None:
        found[OURS] = Model(economy, TOLERANCE).path(Shock(tariff=tariff), PERIODS, "nonlinear")

    def nested() -> None:
        world, people, capital = in_levels(economy)
        found[NESTED] = world.path(
            people, capital, tariff[None], Model(economy).horizon(PERIODS), TOLERANCE
        )

    seconds = timed(ours)[0]
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    sides = {OURS: stopwatch(ours), NESTED: stopwatch(nested)}
    raced = race("A non-linear path on `us-sectors`", sides, {NESTED: 20}, runs=1)
    stocks = found[NESTED]["capital"][: PERIODS + 1].reshape(PERIODS + 1, -1)
    gap = abs(np.log(stocks / stocks[0]) - found[OURS]["capital"].to_numpy()).max()
    larger = split(economy, 10), np.kron(tariff, np.ones((1, 10, 10)))
    growth = np.log10(timed(lambda: ours(*larger))[0] / seconds)
    measures = [
        Measure("A path on `us-sectors`: time", seconds, "s", at_most=8),
        Measure("A path on `us-sectors`: peak memory", memory, "GB", at_most=1.5),
        Measure("Largest gap between the two solvers' capital", 100 * float(gap), "log points"),
        Measure("NAFTA, after start-up", nafta, "s", at_most=2),
        Measure(
            "The power of the places with which time grows, from 87 to 870", growth, "", at_most=2
        ),
    ]
    publish("trade", "Trade policy", METHOD, measures, [raced])


if __name__ == "__main__":
    main()

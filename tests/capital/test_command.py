from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from spatialeq.capital import Housing, Model, Parameters, Shock, from_flows
from spatialeq.errors import ConfigError, DataError

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "capital"
TRADE = pd.read_csv(EXAMPLE / "trade.csv", index_col=0)
MIGRATION = pd.read_csv(EXAMPLE / "migration.csv").pivot(index="origin", columns="destination")[
    "value"
]
SHOCK = Shock(productivity={"Coast": 0.05}, amenity={"Hills": -0.02})


@pytest.fixture
def solve(tmp_path, solve_command):
    def run(*flags, overrides=None, **texts):
        files = {name: EXAMPLE / f"{name}.csv" for name in ("trade", "migration", "shock")}
        for name, text in texts.items():
            files[name] = text and tmp_path / f"{name}.csv"
            if text:
                files[name].write_text(text, encoding="utf-8")
        given = (f"--{name}={file}" for name, file in files.items() if file)
        solve_command("capital", tmp_path / "out", *given, *flags, **overrides or {})
        return [
            pd.read_csv(tmp_path / "out" / f"{name}.csv", dtype={"location": str})
            for name in ("half_lives", "path")
        ]

    return run


def assert_is(path, model):
    for method, rows in path.groupby("method"):
        expected = model.path(SHOCK, 100, method)
        for name in "population", "capital":
            ours = rows.pivot(index="period", columns="location", values=name)
            np.testing.assert_allclose(ours, expected[name], atol=1e-9)


def test_files_columns_and_timing(solve, tmp_path):
    lives, path = solve(overrides={"tradable_share": 0.8})
    model = Model(from_flows(TRADE, MIGRATION, Parameters(tradable_share=0.8)))
    assert list(lives) == ["half_life_years"]
    assert len(lives) == 2 * 4 - 1
    np.testing.assert_allclose(lives["half_life_years"], model.half_lives)
    assert list(path) == ["method", "period", "location", "population", "capital"]
    assert set(path["method"]) == {"linear", "nonlinear"}
    assert (path.query("period == 0")[["population", "capital"]] == 0).all(axis=None)
    assert (path.query("period == 1 and location == 'Coast'")["capital"] > 0.01).all()
    assert_is(path, model)
    assert (tmp_path / "out" / "figures" / "path.png").exists()


@pytest.mark.usefixtures("undrawn")
def test_options_reach_the_model(solve):
    initial = "location,population,capital,next_capital\n"
    initial += "Valley,2,5,5\nCoast,4,9,10\nHills,1,3,3\nPlains,3,4,4\n"
    _, path = solve("--migration-years=1", initial=initial, overrides={"housing_share": 0.2})
    people = pd.Series([4, 1, 3, 2], TRADE.index)
    moves = np.linalg.matrix_power(MIGRATION.div(MIGRATION.sum(axis=1), axis=0), 5)
    flows = pd.DataFrame(moves, TRADE.index, TRADE.index).mul(people, axis=0)
    growth = pd.Series([np.log(10 / 9), 0, 0, 0], TRADE.index)
    assert_is(path, Model(from_flows(TRADE, flows, capital_growth=growth).extend(Housing(0.2))))
    _, path = solve("--from-steady-state")
    assert_is(path, Model(Model(from_flows(TRADE, MIGRATION)).steady_state()))


@pytest.mark.usefixtures("undrawn")
def test_without_a_shock_nothing_deviates(solve):
    _, path = solve("--periods=3", shock=None)
    assert len(path) == 2 * 4 * 4
    assert not path[["population", "capital"]].any(axis=None)


@pytest.mark.usefixtures("undrawn")
def test_codes_that_lost_their_zeros_still_match(solve):
    trade, migration = "x,06,01\n06,9,1\n01,1,5\n", "x;1;6\n1;90,5;10\n6;10;200\n"
    _, path = solve(trade=trade, migration=migration, shock=" Location ,PRODUCTIVITY\n6,0.1\n")
    assert (path.query("location == '06' and period > 0")["population"] > 0).all()


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"shock": "location,productivity\nAtlantis,1\n"}, "row 2.*Atlantis"),
        ({"shock": "location,productivty\nCoast,1\n"}, "unknown column 'productivty'"),
        ({"shock": "location\nCoast\n"}, "no column of values"),
        ({"trade": TRADE.replace(150, 0).to_csv()}, "trade.csv: Trade has no own flow for Hills"),
        (
            {"initial": TRADE["Coast"].rename("capital").rename_axis("location").to_csv()},
            "next_capital",
        ),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(solve, tmp_path, files, message):
    with pytest.raises(DataError, match=message):
        solve(**files)
    assert not (tmp_path / "out").exists()


def test_bad_settings_are_named(solve):
    with pytest.raises(ConfigError, match="tradable_share"):
        solve(overrides={"tradable_share": 1.5})
    with pytest.raises(ConfigError, match="must be positive"):
        solve("--migration-years=0")

from pathlib import Path

import pandas as pd
import pytest

from spatialeq.cities import read_panel, spec
from spatialeq.cities.parameters import COARSE
from spatialeq.errors import ConfigError, InputError

EXAMPLE = Path(__file__).parents[2] / "docs/examples/cities/synthetic_panel.csv"


@pytest.fixture
def solve(tmp_path, monkeypatch, solve_command):
    monkeypatch.setattr(spec, "FINE", COARSE)

    def run(*flags, **overrides):
        solve_command("cities", out := tmp_path / "out", *flags, **overrides)
        return pd.read_csv(out / "steady_state.csv", index_col="name")["value"]

    return run


def test_costlier_recruiting_slows_population(solve, tmp_path):
    assert solve("--years", "5", recruiting_cost=40)["half_life"] > 15
    assert len(pd.read_csv(tmp_path / "out/responses.csv")) == 2 * 5


def test_a_panel_sets_what_is_not_overridden(solve, tmp_path):
    found = solve("--panel", str(EXAMPLE), "--bootstrap", "2", "--years", "30", tfp_drift=-0.003)
    assert found["slope"] == pytest.approx(pd.read_csv(tmp_path / "out/estimates.csv")["Slope"][1])
    assert found["tfp_drift"] == -0.003
    bands = pd.read_csv(tmp_path / "out/bands.csv").groupby("quantile")["population"].last()
    assert bands[0.05] < bands[0.95]


def test_migration_alone_is_enough(solve, tmp_path, capsys):
    pd.read_csv(EXAMPLE).iloc[:, :5].to_csv(tmp_path / "small.csv", index=False)
    assert solve("--panel", str(tmp_path / "small.csv"))["tfp_volatility"] == 0.0129
    assert "by OLS" in capsys.readouterr().out


def test_bad_settings_write_nothing(solve, tmp_path):
    with pytest.raises(ConfigError, match="recruting_cost: unknown key"):
        solve(recruting_cost=3)
    with pytest.raises(ConfigError, match="--panel"):
        solve("--bootstrap", "5")
    assert not (tmp_path / "out").exists()


def test_a_panel_as_a_spreadsheet_saves_it_reads_the_same(tmp_path):
    table = pd.read_csv(EXAMPLE).sample(frac=1, random_state=0).rename(columns=str.upper)
    table.to_csv(tmp_path / "saved.csv", sep=";", index=False, encoding="utf-16")
    pd.testing.assert_frame_equal(read_panel(tmp_path / "saved.csv"), read_panel(EXAMPLE))


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("wage", 0, "wage is not positive"),
        ("arrivals", -1, "arrivals is negative"),
        ("departures", 1e9, "more people leave"),
        ("year", 2003.5, "whole number"),
        ("year", 2001, "2001"),
    ],
)
def test_a_bad_cell_is_named_by_its_row(tmp_path, column, value, message):
    table = pd.read_csv(EXAMPLE).astype({column: float})
    table.loc[3, column] = value
    table.to_csv(tmp_path / "bad.csv", index=False)
    with pytest.raises(InputError, match=f"row 5.*{message}"):
        read_panel(tmp_path / "bad.csv")

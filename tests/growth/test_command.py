from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spatialeq.errors import ConfigError, InputError
from spatialeq.growth import calibrate, read_changes, read_world, world_from_table

EXAMPLES = Path(__file__).parents[2] / "docs/examples/growth"


@pytest.fixture
def solve(solve_command):
    return lambda out, *words, **overrides: solve_command(
        "growth", out, "--cells", EXAMPLES / "cells.csv", *words, **overrides
    )


@pytest.fixture
def cells():
    return pd.read_csv(EXAMPLES / "cells.csv")


def test_the_command_floods_cells_and_writes_its_results(solve, tmp_path):
    options = "--changes", EXAMPLES / "changes.csv", "--years", 30, "--initial-growth", 1.5
    solve(tmp_path, *options, "--change", "water_cost=0.05", congestion=0.4)
    final = pd.read_csv(tmp_path / "cells.csv").query("year == 30")
    assert final.groupby("scenario")["log_density"].count().diff().iloc[-1] == -2
    income = pd.read_csv(tmp_path / "paths.csv").query("scenario == 'baseline'")["real_income"]
    assert income.iloc[1] / income.iloc[0] == pytest.approx(1.015, abs=1e-5)
    used = pd.read_csv(tmp_path / "parameters.csv", index_col=0)["value"]
    assert (used["congestion"], used["water_cost"]) == ("0.4", "0.0779")
    assert pd.read_csv(tmp_path / "gains.csv")["real_income"].ne(0).tolist() == [False, True]
    assert (tmp_path / "figures/changes.png").exists()


@pytest.mark.parametrize(
    ("options", "overrides"),
    [(["--frictions", -1], {}), (["--years", 1], {}), (["--change", "x"], {}), ([], {"lamda": 1})],
)
def test_bad_options_write_nothing(solve, tmp_path, options, overrides):
    with pytest.raises(ConfigError):
        solve(tmp_path, *options, **overrides)
    assert not list(tmp_path.iterdir())


def test_a_spreadsheets_file_gives_the_same_world(cells, tmp_path):
    messy = cells.sample(frac=1, random_state=0).rename(columns=str.upper)
    messy.to_csv(tmp_path / "cells.csv", sep=";", decimal=",", encoding="utf-16", index=False)
    clean = read_world(EXAMPLES / "cells.csv")
    pd.testing.assert_frame_equal(read_world(tmp_path / "cells.csv").cells, clean.cells)


@pytest.mark.parametrize("shift", [166, 346.25, -100])
def test_a_region_may_lie_anywhere_along_its_parallels(cells, shift):
    moved = world_from_table(cells.assign(lon=(cells["lon"] + shift) % 360))
    here, there = calibrate(world_from_table(cells)), calibrate(moved)
    assert not moved.grid.wraps
    assert_allclose(there.fundamentals.amenity, here.fundamentals.amenity, rtol=1e-3)


def test_a_grid_in_minutes_is_recognised(cells):
    fine = cells.assign(lat=(cells["lat"] / 12).round(4), lon=(cells["lon"] / 12).round(4))
    assert world_from_table(fine).grid.size == pytest.approx(1 / 12)


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("population", 0, "row 5: population is not positive"),
        ("income", np.nan, "row 5: income is missing"),
        ("ladder", 55, "row 5: ladder is not between 0 and 10"),
        ("land", 0, "row 5: the cell has people but no land"),
        ("lon", 14.8, "off the 0.3° grid"),
        ("lon", 14.5001, "past the limit"),
    ],
)
def test_bad_cells_name_their_row(cells, tmp_path, column, value, words):
    cells = cells.astype({column: float})
    cells.loc[3, column] = value
    cells.to_csv(tmp_path / "cells.csv", index=False)
    with pytest.raises(InputError, match=words):
        read_world(tmp_path / "cells.csv")


def test_a_repeated_cell_is_refused(cells):
    with pytest.raises(InputError, match="repeated"):
        world_from_table(pd.concat([cells, cells[:1]], ignore_index=True))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("0.5,0.5,0", "outside the grid"),
        ("41.2,11.5,0", "no cell's centre"),
        ("39.5,11.5,1", "none can be added"),
        ("41.5,11.5,", "nothing changes"),
    ],
)
def test_bad_changes_name_their_row(tmp_path, row, words):
    (tmp_path / "changes.csv").write_text(f"lat,lon,land\n{row}\n")
    with pytest.raises(InputError, match=f"row 2: .*{words}"):
        read_changes(tmp_path / "changes.csv", read_world(EXAMPLES / "cells.csv"))

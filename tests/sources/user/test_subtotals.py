"""Regions printed among their places are never counted twice in silence, however inexact."""

import warnings

import numpy as np
import pandas as pd
import pytest

from spatialeq.errors import InputError
from spatialeq.sources.user.flows import read_flows
from spatialeq.sources.user.source import Table

PLACES = [f"p{i:02d}" for i in range(14)]
REGIONS = {"North": PLACES[:4], "Isle": PLACES[4:5], "South": PLACES[5:7], "East": PLACES[7:]}
SEEDS = pytest.mark.parametrize("seed", range(8))
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def movers(seed, stayers=False):
    rng = np.random.default_rng(seed)
    sizes = rng.lognormal(3.5, 0.8, 14)
    flows = np.round(np.outer(sizes, sizes) * rng.lognormal(0, 0.8, (14, 14)))
    np.fill_diagonal(flows, stayers * 20 * flows.sum(axis=1))
    return pd.DataFrame(flows, PLACES, PLACES)


def with_regions(flows):
    """The nation comes first, and each region before its places."""
    members = {"Land": PLACES}
    for region, places in REGIONS.items():
        members |= {region: places, **{place: [place] for place in places}}
    sums = pd.DataFrame({name: np.isin(PLACES, own) for name, own in members.items()}, PLACES)
    return sums.T.astype(float) @ flows @ sums.astype(float)


@SEEDS
@pytest.mark.parametrize("step", [3, 5, 10])
def test_cells_that_are_rounded_one_by_one(seed, step):
    printed = step * np.round(with_regions(movers(seed, stayers=seed % 2)) / step)
    assert (read_flows(printed) == printed.loc[PLACES, PLACES]).all(axis=None)


@SEEDS
def test_cells_that_are_rounded_to_one_decimal(seed):
    printed = np.round(with_regions(movers(seed)) / 30, 1)
    assert list(read_flows(printed)) == PLACES


@SEEDS
def test_small_cells_that_are_suppressed(tmp_path, seed):
    printed = with_regions(flows := movers(seed))
    least = flows.stack().quantile(0.15)
    printed.mask((printed > 0) & (printed < least)).to_csv(tmp_path / "t.csv", na_rep="x")
    found = read_flows(Table(tmp_path / "t.csv", blanks="zero"))
    assert (found == flows.mask(flows < least, 0)).all(axis=None)


@SEEDS
@pytest.mark.parametrize("ends", [("origin", "destination"), ("destination", "origin")])
def test_regions_at_one_end_only(seed, ends):
    long = with_regions(flows := movers(seed))[PLACES].rename_axis(index=ends[0], columns=ends[1])
    found = read_flows(long.stack().reset_index(name="value").query("value > 0"))
    assert (found == (flows if ends[0] == "origin" else flows.T)).all(axis=None)


@SEEDS
@pytest.mark.parametrize("corner", [0, 1])
def test_a_region_that_holds_more_than_its_places_brings_a_warning(seed, corner):
    kept = ["East", *PLACES]
    printed = with_regions(movers(seed, stayers=seed % 2)).loc[kept, kept]
    printed.loc["East"] *= 1.03
    printed.loc[PLACES, "East"] *= 1.03
    printed.loc["East", "East"] *= corner
    with pytest.warns(UserWarning, match="If it is a total.*East"):
        read_flows(printed.round())
    with warnings.catch_warnings(action="error"):
        assert list(read_flows(Table(printed.round(), drop="East"))) == PLACES


@pytest.mark.parametrize("seed", range(40))
def test_rounded_places_are_neither_dropped_nor_doubted(seed):
    step = [5, 10, 100, 1][seed % 4]
    flows = step * np.round(movers(seed, stayers=seed % 3 == 0) / step)
    assert list(read_flows(flows)) == PLACES


def test_advice_on_a_label_with_a_space_can_be_pasted():
    flows = movers(0).rename(index={"p00": "Total East"}, columns={"p00": "Total East"})
    with pytest.raises(InputError, match='--drop "flows=Total East"'):
        read_flows(Table(flows, option="flows"))

"""A hook or a shock acts as it is written, or is refused."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from spatialeq.capital import NON_EMPLOYMENT, Extension, Model, Shock, from_flows, solve_scenario
from spatialeq.capital.model.economy import CONDITIONS
from spatialeq.capital.model.period import Period
from spatialeq.errors import ConfigError, DataError
from spatialeq.numerics.complex_step import exp
from spatialeq.toolkit import Input, Output, Variable

METHODS = ["linear", "nonlinear"]


def table(**columns):
    return pd.DataFrame([columns])


@pytest.mark.parametrize("name", ["amenities", "wage"])
def test_a_public_method_that_is_no_hook_is_refused(flows, name):
    typo = type("Typo", (Extension,), {name: lambda self, value, period: value})
    with pytest.raises(ConfigError, match=f"Typo.{name} is no hook.* amenity, .* routes"):
        from_flows(*flows()).extend(typo())


@pytest.mark.parametrize("name", CONDITIONS)
def test_every_listed_hook_is_called(flows, name):
    calls = []
    spy = type("Spy", (Extension,), {name: lambda self, value, period: calls.append(1) or value})
    paid = type("Paid", (Extension,), {"transfer": lambda self, value, period: 0 * period.workers})
    Model(from_flows(*flows()).extend(paid(), spy())).path(Shock(), 1)
    assert calls


def test_every_condition_is_listed():
    marked = {n for n, x in vars(Period).items() if hasattr(getattr(x, "func", 0), "__wrapped__")}
    assert marked == set(CONDITIONS)


@dataclass(frozen=True, eq=False)
class Tolls(Extension):
    """A trade cost by another name, which is scaled by each exporter's `exposure`."""

    exposure: object = 1.0
    inputs = (Input("exposure", "location,value", dims=("location",)),)
    variables = (Variable("toll", "A cost of shipping", ("origin", "destination")),)
    outputs = (Output("cost", "Unit cost"),)

    def with_inputs(self, tables):
        return replace(self, **tables)

    def routes(self, value, period):
        toll = period.shock.extra["toll"].swapaxes(1, 2) * self.exposure
        return value * exp(-period.trade_elasticity * toll)[:, None]

    def report(self, period):
        return {"cost": period.unit_cost}


@pytest.mark.parametrize("method", METHODS)
def test_an_extension_brings_its_own_input_variable_and_output(flows, method):
    economy, route = from_flows(*flows()), {"origin": "r1", "destination": "r3", "start": 10}
    exposure = pd.DataFrame({"location": ["r3", "r1"], "value": [9, 0.5]})
    tolled = solve_scenario(
        economy,
        table(variable="toll", value=0.4, **route),
        extensions=[Tolls()],
        exposure=exposure,
        method=method,
    ).arrays
    plain = solve_scenario(economy, table(variable="trade_cost", value=0.2, **route), method=method)
    xr.testing.assert_allclose(tolled[list(plain.arrays)], plain.arrays, atol=1e-7)
    assert tolled["cost"].sel(location="r1", year=10) < -0.01


@pytest.mark.parametrize("method", METHODS)
def test_a_trade_cost_hits_its_own_sector_alone(sectors, method):
    economy, cost = sectors(), np.zeros((2, 4, 4))
    cost[1, 0, 2] = 0.2

    class InServices(Extension):
        variables = (Variable("size", "Of the cost", ("sector", "origin", "destination")),)

        def routes(self, value, period):
            return value * exp(-5 * period.shock.extra["size"].swapaxes(2, 3))

    expected = Model(economy.extend(InServices())).path(Shock(extra={"size": cost}), 20, method)
    found = Model(economy).path(Shock(trade_cost={("r0", "r2", "services"): 0.2}), 20, method)
    xr.testing.assert_allclose(found, expected, atol=1e-8)
    row = table(variable="trade_cost", origin="r0", destination="r2", sector="services", value=0.2)
    jobs = solve_scenario(economy, row, method=method).arrays["employment"]
    assert jobs.dims == ("year", "location", "sector")
    own = expected["population"].sel(market="r0: services")
    assert_allclose(jobs.sel(location="r0", sector="services"), 100 * own, atol=1e-6)
    assert own[-1] < expected["population"].sel(market="r0: goods")[-1]


@pytest.mark.parametrize(
    ("shock", "row", "words"),
    [
        ({"amenity": {"abroad": 0.1}}, {"location": "abroad"}, "no workers"),
        ({"capital": {("r1", "services"): 0.1}}, {"sector": "services"}, "share their capital"),
        ({"productivity": {("r1", NON_EMPLOYMENT): 0.1}}, {"sector": NON_EMPLOYMENT}, "nothing"),
        (
            {"migration_cost": {("r0", "r1", "goods"): 0.1}},
            {"sector": "goods"},
            "two regions|no sector",
        ),
        ({"migration_cost": {("r0", "abroad"): 0.1}}, {"location": "abroad"}, "no worker"),
    ],
)
def test_a_shock_that_cannot_act_as_written_is_refused(sectors, shock, row, words):
    economy = sectors(regional_capital=True)
    with pytest.raises(DataError, match=words):
        Model(economy).path(Shock(**shock))
    with pytest.raises(DataError, match=words):
        solve_scenario(economy, table(variable=next(iter(shock)), value=0.1, **row))


def test_a_sector_is_refused_where_there_are_none(flows):
    economy = from_flows(*flows())
    with pytest.raises(DataError, match="steel"):
        Model(economy).path(Shock(trade_cost={("r0", "r1", "steel"): 0.2}))
    with pytest.raises(DataError, match="row 2: this economy has no sectors"):
        solve_scenario(economy, table(variable="productivity", sector="steel", value=0.1))

"""An economy of counties, or of groups of them, and the files in which the models take it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.counties import migration, trade
from spatialeq.counties.places import county_codes, county_table, has_gdp
from spatialeq.housing.data.prices import house_prices, yearly_rents
from spatialeq.numerics.arrays import Array
from spatialeq.sources.housing.house_prices import annual
from spatialeq.toolkit.aggregation import aggregate_flows, aggregate_places, coverage
from spatialeq.toolkit.completion import long_flows

NO_COMMUTING = (
    "The models have no commuting: people work where they live. That matters much for counties, "
    "and less for commuting zones."
)
_FLOWS = ("trade", "migration")


@dataclass(frozen=True, eq=False)
class Regions:
    """`migration` is a year's persons on tax returns. `about` says what is imputed, in `notes`."""

    places: pd.DataFrame
    trade: Array
    migration: Array
    about: Mapping[str, object]

    def square(self, name: str) -> pd.DataFrame:
        return pd.DataFrame(getattr(self, name), self.places.index, self.places.index, copy=False)

    def by(self, group: str) -> "Regions":
        """Added up to each `zone` or `state`."""
        groups = self.places[group]
        places = aggregate_places(self.places, groups, sums=["income", "gdp", "area"])
        places["name"] = places["zone_name" if group == "zone" else group]
        flows = {name: aggregate_flows(self.square(name), groups).to_numpy() for name in _FLOWS}
        return replace(self, places=places.drop(columns=["zone", "zone_name"]), **flows)

    def coverage(self) -> dict[str, tuple[float, float]]:
        """By state: the share of its people in its zones, and that of theirs from elsewhere."""
        zones = aggregate_places(self.places[["population", "state"]], self.places["zone"])
        assigned = self.places["zone"].map(zones["state"])
        return coverage(self.places["population"], self.places["state"], assigned)

    def tables(self) -> dict[str, pd.DataFrame]:
        """By the options of `solve capital` and `solve housing` that take them."""
        wage = 1e3 * self.places["income"] / self.places["population"]
        places = self.places.assign(wage=wage, gdp=self.places["gdp"] / 1e3)
        shown = ["name", "state", "region", "zone", "lat", "lon", "population", "gdp"]
        return {
            "places": places.filter(shown),
            "trade": long_flows(self.square("trade")),
            "migration": long_flows(self.square("migration")),
            "initial": places[["population"]],
            "regions": places[["wage", "rent", "price", "land_share", "population"]],
        }

    def to_arrays(self) -> xr.Dataset:
        flows = {name: (("origin", "destination"), getattr(self, name)) for name in _FLOWS}
        columns = {name: ("location", x.to_numpy()) for name, x in self.places.items()}
        return xr.Dataset(columns | flows, {"location": list(self.places.index)}, dict(self.about))

    @classmethod
    def from_arrays(cls, arrays: xr.Dataset) -> "Regions":
        places = arrays.drop_vars(_FLOWS).to_dataframe()
        return cls(places, arrays["trade"].to_numpy(), arrays["migration"].to_numpy(), arrays.attrs)


def build_counties(
    tidy: Mapping[str, pd.DataFrame], moves: pd.DataFrame, by_state: pd.DataFrame | None, year: int
) -> Regions:
    """From tidy tables by name, the IRS's county table, and its state table if the year has one."""
    places = county_table(tidy, migration.filers(moves), year)
    done = migration.county_moves(moves, places, by_state)
    shipments, elasticity = trade.state_trade(tidy, year)
    size = "GDP" if has_gdp(tidy, year) else "income"
    notes = [
        f"Migration is persons on tax returns, {year}-{year + 1}. {done.imputed_share:.0%} of "
        "the movers between counties are on pairs that the IRS does not list, and are imputed by "
        f"gravity (elasticity {done.elasticity:.2f}). They meet the counties' totals to within "
        f"{done.residual:.1%} of movers"
        + (", and the IRS's state file exactly." if by_state is not None else "."),
        "All trade between counties is imputed: the states' shipments, spread by gravity "
        f"(elasticity {elasticity:.2f}) and by county {size}. The shipments of 2002 and 2012 are "
        "adjusted for withheld commodities.",
        "housing: prices and land shares are imputed, from HUD's rents and each state's yield and "
        "land share.",
        NO_COMMUTING,
    ]
    about = {"year": year, "trade_elasticity_to_distance": elasticity, "notes": "\n".join(notes)}
    sales = trade.county_trade(places, shipments, elasticity)
    return Regions(places.join(_housing(tidy, places.index, year)), sales, done.flows, about)


def _housing(tidy: Mapping[str, pd.DataFrame], counties: pd.Index, year: int) -> pd.DataFrame:
    """A year's rent, from HUD's counties and towns. Where it has none, the state's stands in."""
    rents, state = tidy["rents"], counties.str[:2]
    rows = rents[rents["year"] == year].dropna(subset="rent")
    county, weight = county_codes(rows["area"].str[:5], counties), rows["population"].fillna(0) + 1
    rent = 12 * (rows["rent"] * weight).groupby(county).sum() / weight.groupby(county).sum()

    def of_states(panel: pd.DataFrame) -> Array:
        return np.asarray(panel.loc[:year].ffill().iloc[-1][state], float)

    state_rent = of_states(yearly_rents(rents, tidy["cpi"]))
    rent = rent.reindex(counties).fillna(pd.Series(state_rent, counties))
    price = rent / state_rent * of_states(house_prices(tidy["prices"], tidy["land_values"]))
    land_share = of_states(annual(tidy["land_values"], "land_share"))
    return pd.DataFrame({"rent": rent, "price": price, "land_share": land_share})

"""The panel of metro areas (Appendix A), from the counties' migration, accounts and permits."""

import warnings
from collections.abc import Iterable, Mapping

import pandas as pd

from spatialeq.errors import DataError
from spatialeq.sources.bea.accounts import by_area
from spatialeq.sources.bea.areas import bea_area
from spatialeq.sources.census.counties import SUCCESSORS, stable_fips
from spatialeq.sources.irs.flows import area_totals, pair_flows

POPULATION, WAGES, SUPPLEMENTS, JOBS = ACCOUNT_LINES = 20, 50, 60, 7020
FLOWS = ["stayers", "arrivals", "departures", "interstate_departures"]


def metro_panel(
    delineation: pd.DataFrame,
    flows: Mapping[int, pd.DataFrame],
    accounts: pd.DataFrame,
    permits: pd.DataFrame,
    years: range,
    *,
    excluded: Iterable[str] = (),
    coverage: float = 0.99,
) -> pd.DataFrame:
    """A row for each `city` and `year`. `flows` maps t to the IRS table of the years t and t + 1.

    A city-year has no migration unless the counties in that year's IRS files hold `coverage` of
    its people. Permits also come for the year before and after, for the instrument's timing.
    """
    counties = delineation.assign(county=stable_fips(delineation["county"]))
    counties = counties[~counties["metro"].isin(list(excluded))].drop_duplicates("county")
    counties["area"] = bea_area(counties["county"], alone=accounts["area"].unique())
    counties = counties.set_index("county")
    lines = _accounts(accounts, counties, years)
    metro_of_area = counties.groupby("area")["metro"].first()
    totals = {
        line: table.T.groupby(metro_of_area).sum(skipna=False).stack()
        for line, table in lines.items()
    }
    panel = pd.DataFrame({"population": totals[POPULATION], "employment": totals[JOBS]})
    panel["wage"] = 1000 * (totals[WAGES] + totals[SUPPLEMENTS]) / totals[JOBS]

    if not flows:
        raise DataError(f"No IRS county files are at hand for {years[0]}-{years[-1]}.")
    moves = pd.concat({year: _county_moves(t, counties["metro"]) for year, t in flows.items()})
    moves = moves.rename_axis(["year", "county"]).join(counties[["metro", "area"]])
    covered = _covered(moves, lines[POPULATION]).groupby(metro_of_area).sum().stack()
    migration = moves.groupby(["metro", "year"])[FLOWS].sum(skipna=False)
    migration["start_population"] = migration.pop("stayers") + migration["departures"]
    panel = panel.join(migration).where(lambda table: table > 0)
    panel["coverage"] = covered / panel["population"]
    panel.loc[~(panel["coverage"] >= coverage - 1e-9), list(migration)] = float("nan")

    units = permits.assign(metro=stable_fips(permits["county"]).map(counties["metro"]))
    units = units.groupby(["metro", "year"])["units"].sum(min_count=1).rename("permits")
    units = units.mask(units.index.isin(_redrawn(counties["metro"], permits, years)))
    in_reach = units.index.isin(range(years[0] - 1, years[-1] + 2), "year")
    panel = panel.join(units[in_reach], how="outer")
    panel = panel.join(counties.groupby("metro")["name"].first())
    panel = panel.join(_main_state(lines[POPULATION], metro_of_area))
    return panel.rename_axis(["city", "year"]).sort_index().reset_index()


def _redrawn(metro: pd.Series, permits: pd.DataFrame, years: range) -> list[tuple[str, int]]:
    """The metro areas and years whose permits in Connecticut do not come by their own counties.

    The state's planning regions (09110 to 09190) replaced its counties, and do not nest in them.
    """
    ours = metro[metro.index.str.startswith("09")]
    theirs = permits[permits["county"].str.startswith("09")]
    theirs = theirs[theirs["year"].between(years[0] - 1, years[-1] + 1)]
    fits = theirs["county"].isin(ours.index).groupby(theirs["year"]).any()
    by_region = (theirs["county"] > "09100").groupby(theirs["year"]).any()
    apart = list(fits.index[~fits & (by_region != (ours.index > "09100").any())])
    if apart and len(ours):
        warnings.warn(
            f"Permits of {', '.join(map(str, apart))} are missing for the metro areas "
            f"{', '.join(sorted(set(ours)))}: Connecticut's planning regions do not match its "
            "counties.",
            stacklevel=1,
        )
    return [(city, year) for city in set(ours) for year in apart]


def _accounts(
    accounts: pd.DataFrame, counties: pd.DataFrame, years: range
) -> dict[int, pd.DataFrame]:
    """Each line of CAINC4 as years by areas. An area that does not yet exist counts as zero."""
    if JOBS not in accounts["line"].unique():
        raise DataError(
            "CAINC4 has no line 7020 (wage and salary employment), which TFP needs: BEA dropped it "
            "in November 2024. Use the November 2019 vintage that config/sources.csv pins as "
            "bea/CAINC4_states_1969_2018.tar.xz."
        )
    areas = sorted(set(counties["area"]))
    if lacking := sorted(set(areas) - set(accounts["area"].unique())):
        raise DataError(
            f"CAINC4 lacks {len(lacking)} metropolitan counties, such as {lacking[0]}. "
            "Give the table for all states."
        )
    if absent := sorted(set(years) - set(accounts["year"].unique())):
        raise DataError(f"CAINC4 lacks {absent[0]}. Change cities.sample.first_year or last_year.")
    lines = {line: by_area(accounts, line).loc[list(years), areas] for line in ACCOUNT_LINES}
    unborn = lines[POPULATION].fillna(0).cumsum() == 0
    return {line: table.mask(unborn, 0) for line, table in lines.items()}


def _county_moves(table: pd.DataFrame, metro: pd.Series) -> pd.DataFrame:
    """Each county's persons, with a listed move inside its metro area counted as a stay."""
    totals = area_totals(table, "persons")[FLOWS].dropna(subset=FLOWS[:3])
    totals = totals.groupby(stable_fips(totals.index).to_numpy()).sum(min_count=1)
    totals = totals[totals.index.isin(metro.index)]
    pairs = pair_flows(table)
    home = {**metro, **{old: metro.get(new) for old, new in SUCCESSORS.items()}}
    pairs = pairs[pairs["origin"].map(home) == pairs["destination"].map(home)]
    origin, destination = stable_fips(pairs["origin"]), stable_fips(pairs["destination"])
    crosses_state = origin.str[:2] != destination.str[:2]
    inside = pairs["persons"]

    def by(end: pd.Series, persons: pd.Series) -> pd.Series:
        return persons.groupby(end).sum().reindex(totals.index, fill_value=0)

    totals["stayers"] += by(origin, inside)
    totals["departures"] -= by(origin, inside)
    totals["arrivals"] -= by(destination, inside)
    totals["interstate_departures"] -= by(origin, inside.where(crosses_state))
    return totals


def _covered(moves: pd.DataFrame, population: pd.DataFrame) -> pd.DataFrame:
    """By BEA area and year, the people who live in counties that the IRS files have."""
    usual = moves.groupby("county")["stayers"].median()
    whole = usual.groupby(moves.groupby("county")["area"].first()).sum()
    present = moves.join(usual.rename("usual")).groupby(["area", "year"])["usual"].sum().unstack()
    people = population.T.reindex(columns=present.columns)
    return (present.div(whole, axis=0).reindex(people.index) * people).fillna(0)


def _main_state(population: pd.DataFrame, metro_of_area: pd.Series) -> pd.Series:
    """The state in which most of each metro area's people live, in the first year."""
    people = population.iloc[0]
    by_state = people.groupby([metro_of_area, people.index.str[:2]]).sum()
    return by_state.groupby(level=0).idxmax().str[1].rename("state").rename_axis("metro")

"""The synthetic economy's accounts in the Bureau of Economic Analysis's layouts."""

from pathlib import Path

import numpy as np
import pandas as pd

from spatialeq.demo.economy import Economy, economy
from spatialeq.demo.packing import save, tar_bytes

Lines = dict[int, tuple[str, pd.DataFrame]]
"""A table's unit and panel for each line code."""

# Shares of GDP under the line codes of the two classifications. Line 1 is the total.
NAICS_SHARES = {1: 1.0, 2: 0.87, 3: 0.01, 6: 0.02, 10: 0.02, 11: 0.04, 12: 0.14, 34: 0.06}
NAICS_SHARES |= {35: 0.06, 36: 0.03, 45: 0.05, 50: 0.2, 59: 0.11, 68: 0.07, 75: 0.04, 82: 0.02}
NAICS_SHARES |= {83: 0.13, 91: 0.21, 92: 0.66}
SIC_SHARES = {1: 1.0, 2: 0.87, 3: 0.02, 6: 0.02, 11: 0.04, 12: 0.18}
SIC_BREAK = 0.98
"""SIC's level over NAICS's, so that the two must be spliced in 1997."""


def write_bea(tables: list[Path], names: list[str], deflator: Path, seed: int) -> None:
    world = economy(seed)
    contents = _tables(world)
    for name, path in zip(names, tables, strict=True):
        lines = contents[name]
        data = _single_series(lines) if name == "SA51" else regional_table(name, lines)
        save(tar_bytes({f"{name}/{name}_XX.csv": data}) if ".tar" in path.suffixes else data, path)
    levels = [f"{year}-01-01,{100 * level:.3f}" for year, level in world.prices.items()]
    save("\n".join(["observation_date,A191RD3A086NBEA", *levels, ""]).encode(), deflator)


def _tables(world: Economy) -> dict[str, Lines]:
    gdp, pay, people = world.gdp, world.compensation, world.state_population
    real, income = gdp.div(world.prices, axis=0), 0.84 * gdp
    county_pay = world.wage * world.employment / 1e3
    millions, thousands = "Millions of current dollars", "Thousands of dollars"
    chained, persons = "Millions of chained 2012 dollars", "Number of persons"
    relative = (income / people).div(income.sum(axis=1) / people.sum(axis=1), axis=0)
    tables: dict[str, Lines] = {
        "CAINC4": {
            10: (thousands, 1.45 * county_pay),
            20: (persons, world.population),
            50: (thousands, 0.82 * county_pay),
            60: (thousands, 0.18 * county_pay),
            7010: ("Number of jobs", 1.2 * world.employment),
            7020: ("Number of jobs", world.employment),
        },
        "SA51": {1: ("Dollars", 0.88 * income / people)},
        "SAINC1": {
            1: ("Millions of dollars", income / 1e6),
            2: (persons, people),
            3: ("Dollars", income / people),
        },
        "SAGDP1": {
            1: (chained, real / 1e6),
            3: (millions, gdp / 1e6),
            4: (millions, pay / 1e6),
            5: (millions, (0.93 * gdp - pay) / 1e6),
            6: (millions, 0.07 * gdp / 1e6),
        },
        "SARPP": {
            line: ("Index", 100 * relative**power)
            for line, power in zip(range(5, 10), (0.4, 0.1, 1.4, 0.3, 0.2), strict=True)
        },
    }
    spans = {"CAINC4": (1969, 2018), "SA51": (1963, 2015), "SAINC1": (1963, 2024)}
    spans |= {"SAGDP1": (1997, 2021), "SARPP": (2008, 2023)}
    for number, unit, total in (2, millions, gdp), (4, thousands, 1e3 * pay), (9, chained, real):
        for suffix, shares, level in ("N", NAICS_SHARES, 1), ("S", SIC_SHARES, SIC_BREAK):
            name = f"SAGDP{number}{suffix}"
            tables[name] = {line: (unit, level * s * total / 1e6) for line, s in shares.items()}
            spans[name] = (1997, 2021) if suffix == "N" else (1977 if number == 9 else 1963, 1997)
    for name, lines in tables.items():
        years = slice(*spans[name])
        tables[name] = {line: (unit, panel.loc[years]) for line, (unit, panel) in lines.items()}
    return tables


def _with_totals(panel: pd.DataFrame, unit: str) -> pd.DataFrame:
    """Areas by years, under five-digit codes, with each state and the nation."""
    areas = panel.T.rename(index=lambda code: code.ljust(5, "0"))
    how = "mean" if unit in ("Index", "Dollars") else "sum"
    states = areas.groupby(areas.index.str[:2] + "000").agg(how)
    nation = states.agg(how).to_frame("00000").T
    return pd.concat([nation, states, areas.drop(states.index, errors="ignore")]).sort_index()


def regional_table(name: str, lines: Lines) -> bytes:
    years = next(iter(lines.values()))[1].index
    head = "GeoFIPS,GeoName,Region,TableName,LineCode,IndustryClassification,Description,Unit"
    rows = []
    for line, (unit, panel) in lines.items():
        values = _with_totals(panel, unit)
        for area, row in zip(values.index, np.round(values.to_numpy(), 1).tolist(), strict=True):
            labels = f' "{area}","Synthetic",1,{name},{line},"...","Line {line}","{unit}"'
            rows.append((area, line, ",".join([labels, *map(str, row)])))
    text = [",".join([head, *map(str, years)]), *(row[2] for row in sorted(rows))]
    return "\n".join([*text, f'"{name}: synthetic data"', ""]).encode("latin-1")


def _single_series(lines: Lines) -> bytes:
    unit, panel = lines[1]
    rows = [
        ",".join([f'"{area}"', '"Synthetic"', *(f"{value:.0f}" for value in values)])
        for area, values in _with_totals(panel, unit).iterrows()
    ]
    head = ",".join(f'"{name}"' for name in ("GeoFips", "GeoName", *panel.index))
    return "\n".join(['"SA51 (synthetic)"', head, *rows, '"Legend / Footnotes:"', ""]).encode()

"""GDP and capital of the states, by the supplement's Section S.7.1. Tables are years by states."""

from collections.abc import Mapping, Sequence

import pandas as pd

from spatialeq.sources.bea.accounts import by_state, splice

PRICE_YEAR = 2012
_TOTAL, _INCOME_A_HEAD = 1, 3


def _span(first: int, last: int) -> list[int]:
    return list(range(first, last + 1))


# The KLEMS industries that make up each line of the BEA's tables.
SIC = {
    3: [1, 2],  # agriculture
    6: [3, 4, 5],  # mining
    11: [7],  # construction
    13: _span(8, 18),  # durable goods
    25: [*_span(19, 26), 37],  # other manufacturing, with publishing
    36: [6, *_span(29, 36), 39],  # transport, communications and utilities
    47: [27],  # wholesale
    48: [28, 60],  # retail, with restaurants
    49: _span(41, 45),  # finance and real estate
    57: [38, 40, *_span(46, 59), 61],  # services
    72: _span(62, 65),  # government
}
NAICS = {
    3: [1, 2],  # agriculture
    6: [3, 4, 5],  # mining
    10: [6],  # utilities
    11: [7],  # construction
    13: _span(8, 18),  # durable goods
    25: _span(19, 26),  # other manufacturing
    34: [27],  # wholesale
    35: [28],  # retail
    36: _span(29, 36),  # transport
    45: _span(37, 40),  # information
    51: _span(41, 44),  # finance
    56: [45, 46],  # real estate and leasing
    59: _span(47, 52),  # business services
    68: _span(53, 56),  # education and health
    75: _span(57, 60),  # leisure
    82: [61],  # other services
    83: _span(62, 65),  # government
}
_SHIPPING = (6, 12, 34)  # Mining, manufacturing and wholesale: what the trade survey covers.


def nominal_gdp(bea: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return splice(by_state(bea["SAGDP2S"], _TOTAL), by_state(bea["SAGDP2N"], _TOTAL))


def real_gdp(bea: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """In 2012 prices. Before the states have deflators of their own, the nation's is spliced on."""
    real = splice(by_state(bea["SAGDP9S"], _TOTAL), by_state(bea["SAGDP9N"], _TOTAL))
    nominal = by_state(bea["SAGDP2S"], _TOTAL)
    deflated = nominal.div(_national_prices(bea).reindex(nominal.index), axis=0)
    return splice(deflated, real, real.index[0])


def real_income(bea: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Personal income a head, in the nation's prices of 2012."""
    prices = _national_prices(bea)
    return by_state(bea["SAINC1"], _INCOME_A_HEAD).div(prices / prices[PRICE_YEAR], axis=0)


def real_capital(bea: Mapping[str, pd.DataFrame], klems: pd.DataFrame) -> pd.DataFrame:
    """Each industry's GDP less its compensation, over its price of capital income, summed."""
    early, late = (
        _deflated_surplus(bea[f"SAGDP2{code}"], bea[f"SAGDP4{code}"], lines, klems, bea)
        for code, lines in (("S", SIC), ("N", NAICS))
    )
    return splice(early, late)


def measured_shares(bea: Mapping[str, pd.DataFrame], year: int) -> dict[str, float]:
    """Compensation's share of GDP, and that of the industries whose shipments are surveyed."""
    gdp, pay = (
        bea[name].query(f"year == {year} and area == '00000'") for name in ("SAGDP2N", "SAGDP4N")
    )
    output = gdp.set_index("line")["value"]
    return {
        "labour_share": pay.set_index("line")["value"][_TOTAL] / 1000 / output[_TOTAL],
        "tradable_share": output.reindex(_SHIPPING).sum() / output[_TOTAL],
    }


def _deflated_surplus(
    gdp: pd.DataFrame,
    compensation: pd.DataFrame,
    lines: Mapping[int, Sequence[int]],
    klems: pd.DataFrame,
    bea: Mapping[str, pd.DataFrame],
) -> pd.DataFrame:
    """What the listed industries leave of the total, as when withheld, takes the overall price."""

    def surplus(line: int) -> pd.DataFrame:
        return by_state(gdp, line) - by_state(compensation, line) / 1000

    def deflate(nominal: pd.DataFrame, industries: pd.DataFrame) -> pd.DataFrame:
        prices = _capital_prices(industries, _national_prices(bea))
        return nominal.div(prices.reindex(nominal.index), axis=0)

    rest = surplus(_TOTAL)
    real = 0 * rest
    for line in sorted(set(lines) & set(gdp["line"]) & set(compensation["line"])):
        nominal = surplus(line).reindex_like(rest).fillna(0)
        real += deflate(nominal, klems[klems["industry"].isin(lines[line])])
        rest -= nominal
    return real + deflate(rest, klems)


def _capital_prices(industries: pd.DataFrame, national: pd.Series) -> pd.Series:
    """After KLEMS ends, the price of capital income follows the GDP deflator."""
    sums = industries.groupby("year")[["nominal", "real"]].sum()
    prices, last = sums["nominal"] / sums["real"], sums.index[-1]
    prices = prices.combine_first(national.loc[last:] * prices[last] / national[last])
    return prices / prices[PRICE_YEAR]


def _national_prices(bea: Mapping[str, pd.DataFrame]) -> pd.Series:
    return bea["deflator"].set_index("year")["value"]

"""One shock, three models: the population's response to a permanent 1% local productivity gain."""

from pathlib import Path

import numpy as np
import pandas as pd

from spatialeq import PAPERS
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import GREY, canvas
from spatialeq.storage import read_table

YEARS_SHOWN = 100


def half_life(response: pd.DataFrame, long_run: float) -> float:
    """The years until a response first covers half of its long-run size; NaN if it never does."""
    share, years = response["population"].to_numpy() / long_run, response["years"].to_numpy()
    if not (share >= 0.5).any():
        return np.nan
    last = int(np.argmax(share >= 0.5))
    around = slice(max(last - 1, 0), last + 1)
    return float(np.interp(0.5, share[around], years[around]))


def compare_models(cities: Path, capital: Path, housing: Path, sheet: Sheet) -> None:
    paths = {"cities": cities, "capital": capital, "housing": housing}
    responses = {model: read_table(path) for model, path in paths.items()}
    summary = pd.DataFrame(
        {
            "Model": model,
            "Paper": PAPERS[model],
            "Location": response.attrs["location"],
            "After 10 years, %": np.interp(10, response["years"], response["population"]),
            "Long run, %": response.attrs["long_run"],
            "Half-life, years": half_life(response, response.attrs["long_run"]),
        }
        for model, response in responses.items()
    )
    figure, (level, speed) = canvas(1, 2, height=3.3)
    for (model, response), years in zip(
        responses.items(), summary["Half-life, years"], strict=True
    ):
        shown = response[response["years"] <= YEARS_SHOWN]
        level.plot(shown["years"], shown["population"], label=model)
        share = 100 * shown["population"] / response.attrs["long_run"]
        (line,) = speed.plot(shown["years"], share, label=f"{model}: half-life {years:.0f} years")
        speed.plot(years, 50, "o", color=line.get_color())
    speed.axhline(50, color=GREY, linewidth=0.6, zorder=0)
    level.set(title="Size", xlabel="Years since the shock", ylabel="Population, % above baseline")
    speed.set(title="Speed", xlabel="Years since the shock", ylabel="% of the long-run response")
    speed.legend(loc="lower right")
    level.legend(loc="center right")
    title = "One shock, three models: population after a permanent 1% local productivity gain"
    data = pd.concat(responses, names=["model", None]).droplevel(1)
    sheet.figure("one_shock", figure, data, title=title, note=EXPLANATION)
    sheet.table("one_shock", summary, title="Size and speed of the three responses")


EXPLANATION = (
    "Total factor productivity rises, unannounced, on each paper's published calibration. "
    "Year 0 is the shock's first year. "
    "The models differ in what stops people from coming, and in what makes them wait. In cities "
    "only decreasing returns stop them: capital is mobile and utility is equalised in the long "
    "run, so the response is large, and the cost of gross migration sets its speed. In capital, "
    "tastes for places and falling terms of trade limit the response, and workers and local "
    "capital accumulate together, each waiting for the other. In housing, migrants weigh only "
    "this year's wages and rents, respond weakly to them, and face a housing supply that land "
    "holds back, so the response is small and builds through decades of ordinary turnover."
)

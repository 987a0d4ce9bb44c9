"""A small model: each year, a sector's jobs close part of the gap to what its subsidy supports."""

import numpy as np
import pandas as pd

from spatialeq.schema import Frozen
from spatialeq.toolkit import (
    Changes,
    Input,
    ModelSpec,
    Observed,
    Option,
    Output,
    Setup,
    Solution,
    Variable,
)


class Parameters(Frozen):
    speed: float = 0.2


def read(setup: Setup) -> Observed:
    jobs = setup.input("jobs").pivot(index="location", columns="sector", values="jobs")
    return Observed(jobs.to_numpy(), jobs.index, jobs.columns)


def solve(setup: Setup, jobs: np.ndarray, changes: Changes) -> Solution:
    path = np.zeros((setup.options.years + 1, *jobs.shape))
    for year in range(setup.options.years):
        target = 100 * np.transpose(changes.at("subsidy", year))
        path[year + 1] = path[year] + setup.parameters.speed * (target - path[year])
    arrays = {"employment": path, "baseline_jobs": jobs}
    return Solution(arrays, range(len(path)), residual=0.0)


SPEC = ModelSpec(
    name="towns",
    description=__doc__,
    parameters=Parameters,
    inputs=[Input("jobs", "location,sector,jobs", pd.read_csv, required=True)],
    options=[Option("years", "the years shown", default=10, within=(1, 100))],
    variables=[Variable("subsidy", "The jobs that a town supports", ("sector", "location"))],
    outputs=[
        Output(
            "employment",
            "Jobs",
            ("year", "location", "sector"),
            adds_up="total",
            level="baseline_jobs",
            summarised=True,
        ),
        Output("baseline_jobs", "Jobs today", ("location", "sector"), "jobs", adds_up="sum"),
    ],
    read=read,
    build=lambda setup, jobs, parameters: jobs,
    solve=solve,
)

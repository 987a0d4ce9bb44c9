"""One scenario on each real baseline gives the results that were stored for it.

After a deliberate change, store them again with SPATIALEQ_STORE=1.
"""

import json
import os
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest

from spatialeq.toolkit import load_baseline

STORED = Path(__file__).with_name("real_scenarios.json")
CASES = {
    "capital on us-states": ("amenity", "South", "AL"),
    "housing on us-states": ("land", "California", "CA"),
    "cities on us-metros": ("productivity", "MI", "19820"),
    "growth on world": ("productivity", "France", "48.5N 2.5E"),
    "capital on us-zones": ("productivity", "Virginia", "CZ02400"),
    "housing on us-zones": ("migration_cost", "Michigan", "CZ11600"),
    "capital on us-counties": ("productivity", "Michigan", "26163"),
}


def answers(case, folder):
    (variable, where, watched), model = CASES[case], case.split()[0]
    scenario = pd.DataFrame(
        [{"variable": variable, "location": where, "value": -0.05, "start": 10}]
    )
    result = import_module(f"spatialeq.{model}").solve_scenario(load_baseline(folder), scenario)
    there = result.table().loc[watched].add_suffix(" there")
    return {
        name: float(f"{x:.5g}") for name, x in pd.concat([result.totals()["value"], there]).items()
    }


def built(name, real_folder, mirror):
    if not (folder := real_folder.path / "baselines" / name).exists():
        real = "--data", "public", "--mirror", mirror, "--set", "download=false"
        real_folder.call("baseline", name, *real, "--out", folder)
    return folder


@pytest.mark.dag
def test_a_states_metro_areas_say_how_much_of_it_they_hold(real_folder, mirror):
    folder = built("us-metros", real_folder, mirror)
    coverage = load_baseline(folder).options("places")["coverage"]["state"]
    # Most of New Jersey lies in the areas of New York and Philadelphia.
    assert coverage["New Jersey"][0] < 0.15 and coverage["New York"][1] > 0.2
    assert coverage["Florida"][0] > 0.9 and coverage["Florida"][1] == pytest.approx(0)


@pytest.mark.dag
@pytest.mark.parametrize("case", CASES)
def test_a_scenario_on_a_real_baseline(case, real_folder, mirror):
    folder = built(case.split()[-1], real_folder, mirror)
    found, stored = answers(case, folder), json.loads(STORED.read_text())
    if os.environ.get("SPATIALEQ_STORE"):
        stored[case] = found
        STORED.write_text(json.dumps(stored, indent=1) + "\n")
    assert found == pytest.approx(stored[case], rel=5e-3, abs=2e-4)

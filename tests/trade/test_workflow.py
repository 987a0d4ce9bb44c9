"""`spatialeq run trade` and the manual's commands, on the demo and on the real files."""

import re
import shlex

import pandas as pd
import pytest

from spatialeq.capital import SPEC
from spatialeq.project import PROJECT
from spatialeq.toolkit import Setup, load_baseline
from spatialeq.trade.experiments import china_shock

pytestmark = pytest.mark.dag


def test_the_demo_builds_and_each_baseline_takes_the_manuals_two_commands(workdir):
    folder = workdir("trade")
    (folder.path / "docs").symlink_to(PROJECT / "docs")
    folder.call("run", "trade")
    assert "ynthetic" in (folder.path / "results/demo/trade/tables/nafta.tex").read_text()
    page = (PROJECT / "docs/trade.md").read_text().replace("\\\n", " ")
    for line in re.findall("^spatialeq ((?:baseline|solve) .*)", page, re.M):
        printed = folder.call(*shlex.split(line.replace("--data public", "")))
        assert "ynthetic" in printed or "--trade" in line


@pytest.fixture(scope="module")
def real(workdir, mirror):
    folder = workdir("real_trade")
    folder.call("run", "trade", "--data", "public", "--mirror", mirror, "--set", "download=false")
    return folder.path


def test_naftas_six_numbers_match_to_their_printed_digits(real):
    table = pd.read_csv(real / "results/public/trade/tables/nafta.csv").dropna(
        subset="Published, %"
    )
    assert list(table["Status"]) == ["match"] * 6


def test_us_sectors_holds_still_and_a_target_is_met(real):
    baseline = load_baseline(real / "data/public/baselines/us-sectors/default/trade")
    economy = Setup(SPEC, baseline, None, (), {}).observed.data[0]
    assert abs(economy.first_step).max() < 0.02
    found = china_shock(baseline, pd.Series({"Machinery": 5000.0}), "China", 7, labour_share=1)
    row = {"variable": "productivity", "location": "China", "sector": "Machinery", "ramp": 7}
    scenario = pd.DataFrame(
        [row | {"value": found["sector"].loc["Machinery", "productivity"] / 100}]
    )
    setup = Setup(
        SPEC, baseline, scenario, (), {"labour_share": 1, "with_flows": True, "periods": 2}
    )
    route = setup.result().arrays.sel(year=10, sector="Machinery", origin="China")
    rise = (route["flows"] - route["baseline_flows"])[setup.places.members("United States")].sum()
    assert rise == pytest.approx(5000, rel=0.005)

import re
import tomllib

import pytest
import yaml

from spatialeq.cli.options import parse_assignments, read_config
from spatialeq.errors import ConfigError, InputError
from spatialeq.project import CONFIG, PROJECT
from spatialeq.workflow.config import changed_settings, load_config


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"miror": "x"}, "miror: unknown key"),
        ({"data": "real"}, "data: .*'real'"),
        ({"mirror": "no/such/folder"}, "mirror: no/such/folder is not a folder"),
        ({"papers": ["towns"]}, "papers.0: .*'towns'"),
        ({"cities": {"frist_year": 1995}}, "cities.frist_year: unknown key"),
        (
            {"cities": {"published": {"labour_share": 1.5}}},
            "cities.published.labour_share: .*1.5",
        ),
    ],
)
def test_a_bad_setting_is_named(overrides, message):
    with pytest.raises(ConfigError, match=message):
        load_config(overrides)


@pytest.mark.parametrize("data", ["demo", "public"])
def test_the_shipped_configs_are_valid_and_differ(data):
    latest = load_config({**read_config(CONFIG / "latest.yaml"), "data": data})
    assert latest != load_config({"data": data})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_config_as_people_save_it(tmp_path, encoding):
    text = "# für später\r\nCities :\r\n  PUBLISHED:\r\n    labour_share: 0,6\r\n"
    (tmp_path / "c.yaml").write_bytes(text.encode(encoding))
    clean = parse_assignments(["cities.published.labour_share=6e-1"])
    assert load_config(read_config(tmp_path / "c.yaml")) == load_config(clean) != load_config({})


@pytest.mark.parametrize(
    ("text", "message"),
    [("seed: 1\nSeed: 2\n", "line 2: .*repeated"), ("a:\n\tb: 1\n", "line 2: .*spaces")],
)
def test_a_broken_config_names_its_line(tmp_path, text, message):
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_config(tmp_path / "c.yaml")


def test_the_conda_environment_lists_the_packages_dependencies():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    conda = yaml.safe_load((PROJECT / "environment.yml").read_text())["dependencies"]
    assert conda[-1]["pip"] == project["dependencies"]
    assert f"python{project['requires-python']}" in conda
    lowest, beyond = re.findall(r"3\.(\d+)", project["requires-python"])
    assert (
        f"(3, {lowest}) <= sys.version_info < (3, {beyond})" in (PROJECT / "Makefile").read_text()
    )


def test_versions_are_pinned_without_addresses():
    lines = (PROJECT / "constraints.txt").read_text().splitlines()
    assert all("==" in line and "/" not in line for line in lines if not line.startswith("#"))


def test_only_the_settings_that_differ_from_the_defaults_are_named():
    assert (
        changed_settings(load_config({})) == changed_settings(load_config({"data": "public"})) == []
    )
    given = {"capital": {"parameters": {"trade_elasticity": 4, "labour_share": 0.65}}}
    assert changed_settings(load_config(given)) == ["capital.parameters.trade_elasticity = 4.0"]

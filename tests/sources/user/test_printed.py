"""The block of numbers in a printed table, and the options that say how to read flows."""

import csv
import logging

import numpy as np
import pandas as pd
import pytest
import rdata

from spatialeq.errors import InputError
from spatialeq.sources.user.flows import read_flows
from spatialeq.sources.user.panels import read_pairs
from spatialeq.sources.user.source import Table

NAMES = ["Arden", "Brook", "Cliff"]
FLOWS = pd.DataFrame([[900.0, 3, 11], [21, 500, 7], [5, 2, 300]], NAMES, NAMES)
LONG = FLOWS.rename_axis(index="origin", columns="destination").stack().reset_index(name="value")
PLACES = [
    ["Arden", "Brook", "Cliff Top", "Dale", "Eden", "North Fen"],
    ["Region 1", "Region 2", "Region 3", "Region 4", "Region 10", "Region 12"],
    ["Habo", "Håbo", "Ale County", "Mora County", "Åre County", "Ed County"],
]


def printed(rng):
    """Random flows, and rows of cells that print them with random dress."""
    names = PLACES[rng.integers(3)][: rng.integers(3, 7)]
    size, turned = len(names), rng.random() < 0.5
    flows = rng.integers(1, 900, (size, size)) + np.diag(rng.integers(20_000, 90_000, size))
    ends = ["origin", "destination"][:: -1 if turned else 1]
    role = rng.choice(["{0}", "{0}, place of {1}", "{1}: {0}"])
    marks = ["", rng.choice(["", " (2)", " [a]", "¹"])]
    down, top = ([role.format(x, end) + rng.choice(marks) for x in names] for end in ends)
    if role == "{0}":
        down = names
    rows = [[ends[0] if role == "{0}" else "Geography", *top]]
    body = [
        [name, *map(str, x)] for name, x in zip(down, flows.T if turned else flows, strict=True)
    ]
    if rng.random() < 0.5:
        rows[0].append("Net migration")
        body = [[*row, str(rng.integers(-99, 99))] for row in body]
    for extra in ["", *(f"{i + 11}" for i in range(size))], ["Unit", *["persons"] * size]:
        rows += [extra] * (rng.random() < 0.4)
    above = [["Table 4. Internal moves, 2019"], []][: rng.integers(3)]
    below = [["Footnotes"], ["2", "Provisional figures."], ["How to cite: the office"]]
    return pd.DataFrame(flows, names, names), [*above, *rows, *body, *below[: rng.integers(4)]]


def saved(rows, path):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


@pytest.mark.parametrize("seed", range(60))
def test_no_dress_changes_the_flows(tmp_path, seed):
    flows, rows = printed(np.random.default_rng(seed))
    found = read_flows(saved(rows, tmp_path / "table.csv"))
    assert found.stack().to_dict() == flows.stack().to_dict()


def test_what_lies_around_the_block_is_listed(tmp_path, caplog):
    rows = [["origin", *NAMES, "Abroad", "Total"], ["Unit", *["persons"] * 5]]
    rows += [[name, *x, 4, x.sum() + 4] for name, x in FLOWS.iterrows()]
    assert (read_flows(saved(rows, tmp_path / "t.csv")) == FLOWS).all(axis=None)
    assert "left out the row 2 ('Unit persons" in caplog.text
    assert "left out 'Abroad', 'Total'" in caplog.text


def test_a_place_on_one_edge_is_refused_until_it_is_dropped(tmp_path):
    FLOWS.assign(Dale=[1, 2, 3]).to_csv(path := tmp_path / "t.csv")
    with pytest.raises(InputError, match=r"'Dale' has no row.*drop='Dale'"):
        read_flows(path)
    assert (read_flows(Table(path, drop="Dale")) == FLOWS).all(axis=None)


def test_an_unknown_corner_is_doubted_and_the_user_can_turn_the_table(tmp_path, caplog):
    caplog.set_level(logging.INFO, "spatialeq")
    FLOWS.T.rename_axis("Tulokunta").to_csv(path := tmp_path / "t.csv")
    assert read_flows(path).loc["Arden", "Brook"] == 21
    assert "'Tulokunta', does not say what the rows are" in caplog.text
    assert (read_flows(Table(path, rows="destinations")) == FLOWS).all(axis=None)
    assert "21 from Brook to Arden" in caplog.text


def test_a_long_table_may_have_roles_in_its_labels():
    table = LONG.assign(**{end: LONG[end] + f", region of {end}" for end in LONG.columns[:2]})
    assert (read_flows(table) == FLOWS).all(axis=None)
    with pytest.raises(InputError, match="its origins are destinations"):
        read_flows(Table(table, columns={"origin": "destination", "destination": "origin"}))


def test_a_model_gets_no_table_with_a_blank_own_flow(tmp_path):
    FLOWS.mask(FLOWS == 500).to_csv(path := tmp_path / "t.csv")
    with pytest.raises(InputError, match="row 3, column Brook: the own flows of Brook are missing"):
        read_flows(path)
    assert (read_flows(path, whole=False) == FLOWS.mask(FLOWS == 500, 0)).all(axis=None)


def test_labels_need_not_be_the_first_column(tmp_path):
    table = FLOWS.rename_axis("origin").reset_index()
    table.insert(0, "code", [7, 8, 9])
    table.to_csv(path := tmp_path / "t.csv", index=False)
    for source in path, table:
        assert (read_flows(source) == FLOWS).all(axis=None)


@pytest.mark.parametrize("square", [False, True])
def test_a_sum_over_a_column_never_counts_a_total_or_another_year(square):
    def table(**shares):
        one = FLOWS.rename_axis("origin").reset_index() if square else LONG
        numbers = NAMES if square else ["value"]
        parts = (one.assign(sex=sex, **(one[numbers] * x)) for sex, x in shares.items())
        return pd.concat(parts, ignore_index=True)

    found = read_flows(Table(table(men=0.25, women=0.75), sum_over="sex"))
    assert (found == FLOWS).all(axis=None)
    for total in "Total", "Ambos":
        with pytest.raises(InputError, match=f"'{total}' in the column 'sex' looks like a total"):
            read_flows(Table(table(men=0.25, women=0.75, **{total: 1}), sum_over="sex"))
    years = pd.concat(
        [table(men=1, women=2).assign(year=x) for x in (2018, 2019)], ignore_index=True
    )
    with pytest.raises(InputError, match="the column 'year' holds 2018, 2019"):
        read_flows(Table(years, sum_over="sex"))


def test_those_who_leave_for_a_dropped_place_are_no_stayers():
    people = FLOWS.sum(axis=1).rename_axis("location").reset_index(name="population")
    movers = LONG.query("origin != destination")
    found = read_flows(Table(movers, stayers=people, drop="Cliff"))
    assert found.to_numpy().tolist() == [[900, 3], [21, 500]]
    with pytest.raises(InputError, match="no fewer leave Brook than"):
        read_flows(Table(movers, stayers=people.assign(population=20)))


def test_a_place_that_is_an_origin_in_one_year_only_is_doubted():
    panel = pd.concat([LONG.assign(year=year) for year in (2001, 2002, 2003)], ignore_index=True)
    panel.loc[(panel["year"] == 2003) & (panel["origin"] == "Brook"), "origin"] = "Brooke"
    with pytest.warns(UserWarning, match="only one year has Brooke as an origin"):
        read_pairs(panel, [], [])


def test_r_data_files_open(tmp_path):
    table = LONG.astype({"origin": object, "destination": object})
    rdata.write_rds(tmp_path / "one.rds", table)
    rdata.write_rda(tmp_path / "two.rda", {"a": table.assign(value=1.5), "b": table})
    for source in tmp_path / "one.rds", Table(tmp_path / "two.rda", sheet="b"):
        assert (read_flows(source) == FLOWS).all(axis=None)
    with pytest.raises(InputError, match="a, b each hold such a table"):
        read_flows(tmp_path / "two.rda")


def test_a_place_that_is_printed_once_beside_its_parts(tmp_path):
    rows = [["origin", "Sex", *NAMES]]
    for name, x in FLOWS.iterrows():
        rows += [[name, "Men", *x], ["", "Women", *(2 * x)]]
    path = saved(rows, tmp_path / "t.csv")
    assert (read_flows(Table(path, select={"Sex": "Women"})) == 2 * FLOWS).all(axis=None)
    assert (read_flows(Table(path, sum_over="Sex")) == 3 * FLOWS).all(axis=None)


@pytest.mark.parametrize(
    ("above", "corner"),
    [
        (["Moves by region of destination (rows) and origin (columns)"], "Region"),
        (["Moves in 2019, with origins in columns"], "Region"),
        (["", "Place of residence 1 year ago"], "Place of residence"),
        ([], "Into"),
    ],
)
def test_a_title_or_a_head_may_turn_the_table(tmp_path, above, corner):
    rows = [above, [corner, *NAMES], *([name, *x] for name, x in FLOWS.T.iterrows())]
    assert (read_flows(saved(rows, tmp_path / "t.csv")) == FLOWS).all(axis=None)


def test_a_table_that_goes_on_in_a_second_block_is_refused(tmp_path):
    names = PLACES[0]
    rows = []
    for half in names[:3], names[3:]:
        rows += [["origin", *half], *([name, 1, 2, 3] for name in names)]
    with pytest.raises(InputError, match=r"row 8: it goes on.*side by side"):
        read_flows(saved(rows, tmp_path / "t.csv"))

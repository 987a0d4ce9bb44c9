import numpy as np
import pandas as pd
import pytest

from spatialeq.report.tables import csv_text

COLUMNS = {
    "whole": [1, 2, 3],
    "gaps": pd.array([1, None, 3], "Int64"),
    "floats": [1 / 3, np.nan, -np.inf],
    "flags": [True, False, True],
    "words": ['a "b", c', None, "two\nlines"],
    "mixed": np.array([1, True, 1.0], object),
    "kinds": pd.Categorical([7, None, 3]),
}


@pytest.mark.parametrize("names", [[name] for name in COLUMNS] + [list(COLUMNS)])
def test_a_table_is_written_as_pandas_writes_it(names):
    table = pd.DataFrame(COLUMNS)[names]
    assert csv_text(table) == table.to_csv(index=False, lineterminator="\n", float_format="%.12g")


def test_text_that_a_spreadsheet_would_run_is_marked():
    assert csv_text(pd.DataFrame({"=a": ["=1,2", "-3", "-x"]})) == "'=a\n\"'=1,2\"\n-3\n'-x\n"

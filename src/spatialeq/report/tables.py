"""Tables as CSV, LaTeX and display text. Whatever a label holds, it stays text in each."""

import math
import re
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from pathlib import Path

import numpy as np
import pandas as pd

from spatialeq.storage import write_text

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"},
    **{"−": "$-$", "–": "--", "×": r"$\times$", "²": "$^2$", "≥": r"$\geq$", "≤": r"$\leq$"},
    "∞": r"$\infty$",
    **{chr(0x2080 + digit): f"$_{digit}$" for digit in range(10)},
    **{
        letter: f"$\\{name}$"
        for letter, name in zip(
            "αβγδεζηθκλμνξπρστφχψωΔΥΩ",
            "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma "  # noqa: SIM905
            "tau phi chi psi omega Delta Upsilon Omega".split(),
            strict=True,
        )
    },
    "\n": " ",
}
_FORMULA = re.compile(r"[=@\t\r]|[+-](?![\d.]+%?$)")
_SPECIAL = re.compile(r'[",\r\n]')


def flat(table: pd.DataFrame) -> pd.DataFrame:
    """The table with a named index turned into columns."""
    return table.reset_index() if any(table.index.names) else table


def write_csv(table: pd.DataFrame, path: Path) -> None:
    write_text(csv_text(table), path)


def csv_text(table: pd.DataFrame, digits: int = 12) -> str:
    """As CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    table = flat(table).rename(columns=_inert)
    header = table.head(0).to_csv(index=False, lineterminator="\n")
    rows = zip(*(_cells(column, digits) for _, column in table.items()), strict=True)
    return str(header + "".join([(",".join(row) or '""') + "\n" for row in rows]))


def _cells(column: pd.Series, digits: int) -> list[str]:
    """As pandas would write them, in half the time."""
    if column.dtype.kind == "f":
        form, values = f"%.{digits}g", column.to_numpy(float, na_value=math.nan).tolist()
        return [form % x if x == x else "" for x in values]
    codes, values = pd.factorize(column)
    if column.dtype == object:  # There 1, 1.0 and True would pass for one value.
        codes, values = np.where(codes < 0, -1, np.arange(len(column))), column
    cells = [*(str(_inert(value)) for value in values), ""]
    cells = ['"' + x.replace('"', '""') + '"' if _SPECIAL.search(x) else x for x in cells]
    return [cells[code] for code in codes.tolist()]


def _inert(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def display(value: object, digits: int = 3) -> str:
    """A cell as a reader wants it: whole numbers whole, others to `digits` significant digits."""
    if value is None or pd.isna(value):
        return ""
    if isinstance(value, Integral) or not isinstance(value, Real):
        return str(value)
    number = float(value)
    if number == 0 or math.isinf(number) or abs(number) < 1e-4:
        return f"{number:.2g}".replace("inf", "∞")
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(number))))
    return f"{number:,.{decimals}f}" if abs(number) >= 1e4 else f"{number:.{decimals}f}"


def display_rows(table: pd.DataFrame, digits: int = 3) -> list[list[str]]:
    """The header, then every row, as display text."""
    table = flat(table)
    rows = [[display(cell, digits) for cell in row] for row in table.itertuples(index=False)]
    return [[str(column) for column in table.columns], *rows]


def numeric_columns(table: pd.DataFrame) -> list[bool]:
    return [pd.api.types.is_numeric_dtype(dtype) for dtype in flat(table).dtypes]


def display_grid(table: pd.DataFrame, digits: int = 3) -> dict[str, list]:
    """For a page: the `rows` as text, and which columns are set to the `right`."""
    return {"rows": display_rows(table, digits), "right": numeric_columns(table)}


def latex(table: pd.DataFrame, caption: str, note: str = "", digits: int = 3) -> str:
    """A booktabs table."""
    header, *rows = (" & ".join(map(_escape, row)) + r" \\" for row in display_rows(table, digits))
    alignment = "".join("r" if numeric else "l" for numeric in numeric_columns(table))
    lines = [r"\begin{table}", r"\centering", rf"\caption{{{_escape(caption)}}}"]
    lines += [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", header, r"\midrule", *rows]
    lines += [r"\bottomrule", r"\end{tabular}"]
    if note:
        lines.append(rf"\par\smallskip{{\footnotesize {_escape(note)}}}")
    return "\n".join([*lines, r"\end{table}", ""])


def _escape(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object]) -> str:
        return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |"

    return "\n".join([line(header), "|" + "---|" * len(header), *map(line, rows)])

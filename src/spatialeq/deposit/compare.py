"""`python -m spatialeq.deposit.compare A B` says whether two folders hold the same tables."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

TOLERANCE = 1e-3
"""Of a column's largest value: machines differ in their last digits, and solvers stop early."""
NOISE = 1e-6


def differences(deposited: Path, rebuilt: Path) -> dict[str, bool]:
    """For each deposited table, whether the rebuilt one differs from it."""
    names = [path.relative_to(deposited) for path in sorted(deposited.rglob("*.csv"))]
    return {str(name): not _same(deposited / name, rebuilt / name) for name in names}


def _same(first: Path, second: Path) -> bool:
    if not second.exists():
        return False
    one, other = (
        pd.read_csv(path).drop(columns="note", errors="ignore") for path in (first, second)
    )
    numeric = list(one.select_dtypes("number"))
    if one.shape != other.shape or numeric != list(other.select_dtypes("number")):
        return False
    slack = NOISE + TOLERANCE * one[numeric].abs().replace(np.inf, 0).max().fillna(0).to_numpy()
    if "tolerance" in one:  # The scorecard's rows have scales of their own.
        slack = NOISE + TOLERANCE * one[numeric].abs().fillna(0).to_numpy()
    a, b = one[numeric].to_numpy(float), other[numeric].to_numpy(float)
    close = np.isclose(a, b, rtol=0, atol=slack, equal_nan=True).all()
    return bool(close) and one.drop(columns=numeric).equals(other.drop(columns=numeric))


def main(deposited: str, rebuilt: str) -> int:
    found = differences(Path(deposited), Path(rebuilt))
    if different := [name for name, differs in found.items() if differs]:
        heading = f"{len(different)} of {len(found)} tables differ from the deposit:"
        print(heading, *different, sep="\n  ")
    else:
        print(f"All {len(found)} tables agree with the deposit.")
    return int(bool(different) or not found)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

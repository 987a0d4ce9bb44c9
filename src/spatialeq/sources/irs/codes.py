"""What the IRS's special area codes mean. A code is state × 1000 + county."""

from spatialeq.sources.states import STATES

STATE_CODES = [int(state) for state in STATES.index]
REGIONS = ("Northeast", "Midwest", "South", "West")
NON_MIGRANTS = 63_050
"""Until 1994-95. Since then non-migrants are the flow from an area to itself."""
FOREIGN_STATE = 57
PUERTO_RICO = 72
"""The IRS counts Puerto Rico as foreign, but one row of 2011-12 has its FIPS code."""

KINDS = {
    96_000: "total",
    97_000: "total_us",
    97_001: "total_same_state",
    97_003: "total_other_state",
    98_000: "total_foreign",
    58_000: "remainder_same_state",
    59_000: "remainder_other_state",
    59_001: "remainder_northeast",
    59_003: "remainder_midwest",
    59_005: "remainder_south",
    59_007: "remainder_west",
    # Until 1994-95.
    1: "total",
    63_010: "remainder_same_state",
    63_011: "remainder_northeast",
    63_012: "remainder_midwest",
    63_013: "remainder_south",
    63_014: "remainder_west",
    63_015: "foreign",
    63_020: "remainder_same_state",
    63_021: "remainder_same_region",
    63_022: "remainder_other_region",
    63_030: "remainder",
}
TOTALS = [code for code, kind in KINDS.items() if kind == "total"]
NOT_PARTS = [code for code, kind in KINDS.items() if kind.startswith("total")]
NOT_PARTS += [59_001, 59_003, 59_005, 59_007]  # They are inside 59-000.

TEXT_LABELS = {
    "same state": 63_010,
    "region 1": 63_011,
    "region 2": 63_012,
    "region 3": 63_013,
    "region 4": 63_014,
    "foreign": 63_015,
    "same region": 63_021,
    "different region": 63_022,
    "all migration": 63_030,
}
"""The 1990-92 text files give remainders by name. They get the codes of 1993-95."""


def kind_of(partner: int) -> str | None:
    """What a row is, from the code of its other end; None if the IRS has no such code."""
    if partner in KINDS:
        return KINDS[partner]
    if partner // 1000 in (FOREIGN_STATE, PUERTO_RICO):
        return "foreign"
    return "flow" if partner // 1000 in STATE_CODES else None

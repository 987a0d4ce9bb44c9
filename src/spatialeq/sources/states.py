"""The 50 states and the District of Columbia: FIPS codes, postal codes, names, Census regions."""

import pandas as pd

_BY_REGION = {
    "Northeast": "09 CT Connecticut, 23 ME Maine, 25 MA Massachusetts, 33 NH New Hampshire, "
    "34 NJ New Jersey, 36 NY New York, 42 PA Pennsylvania, 44 RI Rhode Island, 50 VT Vermont",
    "Midwest": "17 IL Illinois, 18 IN Indiana, 19 IA Iowa, 20 KS Kansas, 26 MI Michigan, "
    "27 MN Minnesota, 29 MO Missouri, 31 NE Nebraska, 38 ND North Dakota, 39 OH Ohio, "
    "46 SD South Dakota, 55 WI Wisconsin",
    "South": "01 AL Alabama, 05 AR Arkansas, 10 DE Delaware, 11 DC District of Columbia, "
    "12 FL Florida, 13 GA Georgia, 21 KY Kentucky, 22 LA Louisiana, 24 MD Maryland, "
    "28 MS Mississippi, 37 NC North Carolina, 40 OK Oklahoma, 45 SC South Carolina, "
    "47 TN Tennessee, 48 TX Texas, 51 VA Virginia, 54 WV West Virginia",
    "West": "02 AK Alaska, 04 AZ Arizona, 06 CA California, 08 CO Colorado, 15 HI Hawaii, "
    "16 ID Idaho, 30 MT Montana, 32 NV Nevada, 35 NM New Mexico, 41 OR Oregon, 49 UT Utah, "
    "53 WA Washington, 56 WY Wyoming",
}

STATES = pd.DataFrame(
    sorted(
        (*state.split(" ", 2), region)
        for region, states in _BY_REGION.items()
        for state in states.split(", ")
    ),
    columns=["state", "postal", "name", "region"],
).set_index("state")

CONTIGUOUS = [state for state in STATES.index if state not in ("02", "15")]

_CODES = {
    spelling.casefold(): state
    for state, postal, name in zip(STATES.index, STATES["postal"], STATES["name"], strict=True)
    for spelling in (state, str(int(state)), postal, name)
}


def state_fips(spelling: object) -> str | None:
    """The two-digit code of a state's name, postal code or FIPS code; None for anything else."""
    text = " ".join(str(spelling).split()).casefold()
    return _CODES.get(text.removesuffix(".0").rstrip(" *"))

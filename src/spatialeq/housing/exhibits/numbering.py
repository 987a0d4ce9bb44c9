"""The response figures that a list of shocked states gives, and the paper's numbers for them."""

KINDS = {"productivity": "productivity", "land": "land-supply"}
_NUMBERS = {
    "ca_productivity_own": "6",
    "ca_productivity_others": "7",
    "ca_productivity_times": "8",
    "ca_land_own": "9",
    "ca_land_others": "10",
    "ca_land_times": "11",
    "states_compared": "12",
    "ca_productivity_extremes": "S6",
    "ca_land_extremes": "S7",
    "ca_productivity_paths": "S8 and S9",
    "tx_productivity_own": "S10",
    "tx_productivity_others": "S11 and S12",
    "tx_land_own": "S13",
    "tx_land_others": "S14 and S15",
    "fl_productivity_own": "S16",
    "fl_productivity_others": "S17 and S18",
    "fl_land_own": "S19",
    "fl_land_others": "S20 and S21",
    "ca_elasticity_own": "S22",
    "ca_elasticity_others": "S23",
    "ca_depreciation_own": "S24",
    "ca_depreciation_others": "S25",
}


def figure_number(name: str) -> str:
    """Like "Figure 6", or empty for a figure that the paper lacks."""
    number = _NUMBERS.get(name, "")
    return number and f"Figure{'s' * (' ' in number)} {number}"


def figure_file(name: str) -> str:
    """Like `figure_6`, or the name itself for a figure that the paper lacks."""
    return f"figure_{_NUMBERS[name].split()[0].lower()}" if name in _NUMBERS else name


def response_figures(states: list[str]) -> list[str]:
    first, views = states[0].lower(), ("own", "others")
    names = [f"{s.lower()}_{kind}_{view}" for s in states for kind in KINDS for view in views]
    names += [f"{first}_{kind}_{view}" for kind in KINDS for view in ("times", "extremes")]
    names += [f"{first}_productivity_paths", "states_compared", "maps"]
    return list(map(figure_file, names))


def sensitivity_figures(states: list[str]) -> list[str]:
    stems = (f"{states[0].lower()}_{parameter}" for parameter in ("elasticity", "depreciation"))
    return [figure_file(f"{stem}_{view}") for stem in stems for view in ("own", "others")]

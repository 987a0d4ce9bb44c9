"""The steps that try the choices which the paper leaves open."""

from pathlib import Path

import pandas as pd

from spatialeq.growth.experiments import choices
from spatialeq.growth.settings import Estimation, Variant
from spatialeq.growth.steps.files import load_calibration, load_paths
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_table


def vary_estimates(
    calibrated: list[Path], accounts: Path, happiness: Path, agglomeration: float, sheet: Sheet
) -> None:
    metros = read_table(accounts)
    title = "ω, the agglomeration taken out of the instrument"
    options = choices.by_agglomeration(metros, sorted({0, 0.01, 0.02, 0.03, 0.04, agglomeration}))
    why = "The paper gives none. Ours is the middle of the range tried."
    sheet.choice(title, options, default=f"ω = {agglomeration:g}", why=why)
    sheet.choice(
        "What the metro areas' amenity index is",
        choices.by_amenity_scale(metros, agglomeration),
        default="The amenity itself",
        why="Eq. 27 takes the log of the amenities of Desmet and Rossi-Hansberg (2013). Their "
        "index stands beside log consumption in utility, so it may also be read as a log already.",
    )
    options = choices.by_ladder_effects(read_table(happiness))
    why = "Deaton and Stone's slope is that within a location."
    sheet.choice("Fixed effects in the ladder's regression", options, default="Country", why=why)
    sheet.choice(
        "How Table A2 groups its cells",
        choices.by_grouping(load_calibration(calibrated)),
        default="As scored",
        why="The paper defines neither its halves nor its regions. We use the model's density "
        "and follow the United Nations. We split by nominal income and leave out Greenland, after "
        "real income and Greenland had failed to match the paper.",
        after_miss=True,
    )


def vary_simulations(
    choice: str,
    calibrated: list[Path],
    paths: list[Path],
    scenarios: dict[str, Variant],
    lower_discount_factor: float,
    sheet: Sheet,
) -> None:
    calibration, solved = load_calibration(calibrated), load_paths(paths)
    if choice == "local":
        usual, is_lower = calibration.parameters.discount_factor, scenarios[choice].discount_lower
        beta = lower_discount_factor if is_lower else usual
        title = "The discount factor under local diffusion"
        options = choices.by_discounting(solved, [lower_discount_factor, usual])
        why = "Footnote 32 discounts this row at a lower β."
        sheet.choice(title, options, default=f"β = {beta:g}", why=why, after_miss=is_lower)

        title = "The distance in local diffusion"
        options = choices.by_diffusion_distance(calibration, scenarios[choice], solved, beta)
        why = "The paper says “the distance between locations, measured in kilometers”."
        sheet.choice(title, options, default="Great-circle kilometres", why=why)
    elif choice == "diffusion":
        title = "The initial growth to which η is matched"
        options = choices.by_matched_growth(calibration, scenarios[choice], solved)
        why = "The paper keeps initial growth as in its benchmark, and does not say how closely."
        sheet.choice(title, options, default="The benchmark's", why=why)
    else:
        options = choices.by_income_cap(calibration, solved)
        why = "The paper mentions no cap, but its authors' data have one."
        sheet.choice("The cap on income a head", options, default="The authors' cap", why=why)


def vary_gravity(calibrated: list[Path], paths: Path, settings: Estimation, sheet: Sheet) -> None:
    calibration = load_calibration(calibrated)
    options = choices.by_true_distances(calibration, settings, load_paths([paths]))
    headings = {"exponent": "Υ", "growth.trade_share": "Trade share, %"}
    headings |= {"growth.welfare_0": "Welfare gain, %", "growth.income_0": "Income gain, %"}
    table = pd.DataFrame(options).T[list(headings)].rename(columns=headings).rename_axis("Υ is")
    sheet.table(
        "true_distances",
        table,
        title="What follows if Υ is matched to gravity with true distances",
        note="The regression is that of the port, on all pairs. The gains are those from free "
        "migration, and the other parameters are the paper's.",
    )
    ours = table.iloc[-1]
    sheet.check(
        "Section IV.C",
        "Υ gives simulated trade the distance elasticity of the data.",
        abs(ours.iloc[0] / table.iloc[0, 0] - 1) < 0.1,
        f"With true distances that takes Υ = {ours.iloc[0]:.2f}, at which the trade share is "
        f"{ours.iloc[1]:.0f}% and free migration raises welfare by {ours.iloc[2]:.0f}%.",
    )
    why = "Its value meets its target only with the port's distance."
    sheet.choice("The distance exponent Υ", options, default="The paper's", why=why)

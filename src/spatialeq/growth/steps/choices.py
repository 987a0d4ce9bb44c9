"""The steps that try the choices which the paper leaves open."""

from pathlib import Path

from spatialeq.growth.experiments import choices
from spatialeq.growth.settings import Variant
from spatialeq.growth.steps.files import load_calibration, load_paths
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_table


def vary_estimates(
    world: Path,
    inversion: Path,
    distances: Path,
    accounts: Path,
    happiness: Path,
    agglomeration: float,
    sheet: Sheet,
) -> None:
    metros = read_table(accounts)
    sheet.choice(
        "ω, the agglomeration taken out of the instrument",
        choices.by_agglomeration(metros, sorted({0, 0.01, 0.02, 0.03, 0.04, agglomeration})),
        default=f"ω = {agglomeration:g}",
        why="The paper gives none. Ours is the middle of the range tried.",
    )
    sheet.choice(
        "What the metro areas' amenity index is",
        choices.by_amenity_scale(metros, agglomeration),
        default="The amenity itself",
        why="Eq. 27 takes the log of the amenities of Desmet and Rossi-Hansberg (2013). Their "
        "index stands beside log consumption in utility, so it may also be read as a log already.",
    )
    sheet.choice(
        "Fixed effects in the ladder's regression",
        choices.by_ladder_effects(read_table(happiness)),
        default="Country",
        why="Deaton and Stone's slope is that within a location.",
    )
    sheet.choice(
        "How Table A2 groups its cells",
        choices.by_grouping(load_calibration(world, inversion, distances)),
        default="As scored",
        why="The paper defines neither its halves nor its regions. We split by real income, use "
        "the model's density, and follow the United Nations.",
    )


def vary_simulations(
    choice: str,
    world: Path,
    inversion: Path,
    distances: Path,
    paths: list[Path],
    scenarios: dict[str, Variant],
    sheet: Sheet,
) -> None:
    calibration, solved = load_calibration(world, inversion, distances), load_paths(paths)
    if choice == "local":
        sheet.choice(
            "The distance in local diffusion",
            choices.by_diffusion_distance(calibration, scenarios[choice], solved),
            default="Great-circle kilometres",
            why="The paper says “the distance between locations, measured in kilometers”.",
        )
    elif choice == "diffusion":
        sheet.choice(
            "The initial growth to which η is matched",
            choices.by_matched_growth(calibration, scenarios[choice], solved),
            default="The benchmark's",
            why="The paper keeps initial growth as in its benchmark, and does not say how closely.",
        )
    else:
        sheet.choice(
            "The cap on income a head",
            choices.by_income_cap(calibration, solved),
            default="The authors' cap",
            why="The paper mentions no cap, but its authors' data have one.",
        )

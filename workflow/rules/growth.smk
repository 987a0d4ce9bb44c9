# Desmet, Nagy and Rossi-Hansberg (2018): growth, trade and migration on a grid of the world.

from spatialeq.growth import settings as growth_settings

GROWTH = settings["growth"]
GROWTH_CALIBRATION = {
    name: plan.work(f"growth/{name}.nc") for name in ("world", "inversion", "distances")
}
GROWTH_CALIBRATED = list(GROWTH_CALIBRATION.values())
GROWTH_GROUPS = growth_settings.scenario_groups(GROWTH["scenarios"])


include: "growth/data.smk"
include: "growth/calibrate.smk"
include: "growth/solve.smk"
include: "growth/choices.smk"

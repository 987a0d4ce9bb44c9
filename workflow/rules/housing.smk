# Cun and Pesaran (2022): migration and housing in a spatiotemporal equilibrium.

from spatialeq.housing.exhibits.numbering import response_figures, sensitivity_figures
from spatialeq.housing.settings import Settings as HousingSettings

housing = settings["housing"]
housing_sample = HousingSettings(**housing).sample
housing_scored = HousingSettings(**housing).scored_sample
housing_window = housing["paper_years"]["window"]
housing_scored_calibration = {**housing["calibration"], "window": housing_window}
housing_shocked = housing["simulation"]["states"]
HOUSING_PANEL = plan.work("housing/panel.nc")
HOUSING_STATES = CONFIG / "housing-states.csv"
HOUSING_CALIBRATIONS = ["published", "estimated"]


include: "housing/sources.smk"
include: "housing/data.smk"
include: "housing/model.smk"
include: "housing/exhibits.smk"

# Cun and Pesaran (2022): migration and housing in a spatiotemporal equilibrium.

from spatialeq.housing.exhibits.numbering import response_figures, sensitivity_figures
from spatialeq.housing.settings import Sample as HousingSample

housing = settings["housing"]
housing_sample = HousingSample(**housing["sample"])
housing_shocked = housing["simulation"]["states"]
HOUSING_PANEL = plan.work("housing/panel.nc")
HOUSING_STATES = CONFIG / "housing-states.csv"
HOUSING_CALIBRATIONS = ["published", "estimated"]


include: "housing/sources.smk"
include: "housing/data.smk"
include: "housing/model.smk"
include: "housing/exhibits.smk"

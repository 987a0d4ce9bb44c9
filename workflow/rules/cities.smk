# Davis, Fisher and Veracierto (2020): migration and urban economic dynamics.

from spatialeq.cities.settings import Sample as CitySample

city = settings["cities"]
CITY_PANEL = plan.work("cities/panel.parquet")
CITY_PROJECTIONS = plan.work("cities/projections.parquet")
CITY_CALIBRATIONS = ["published", "estimated"]


include: "cities/data.smk"
include: "cities/model.smk"
include: "cities/exhibits.smk"

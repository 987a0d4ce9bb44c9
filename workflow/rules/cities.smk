# Davis, Fisher and Veracierto (2020): migration and urban economic dynamics.

city = settings["cities"]
city_years = city["sample"]["first_year"], city["sample"]["last_year"]
city_irs_years = [
    year
    for year in sorted(set(city["sample"]["irs_years"] or irs_county_years(*city_years)))
    if city_years[0] <= year <= city_years[1]
]
CITY_PANEL = plan.work("cities/panel.parquet")
CITY_PROJECTIONS = plan.work("cities/projections.parquet")
CITY_CALIBRATIONS = ["published", "estimated"]


include: "cities/data.smk"
include: "cities/model.smk"
include: "cities/exhibits.smk"

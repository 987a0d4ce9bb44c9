# Davis, Fisher and Veracierto (2020): migration and urban economic dynamics.

city = settings["cities"]
city_first, city_last = city["paper_years"]

# By the suffix of their files: the sample and, if its years differ, that of the paper's years.
city_samples = {"": city["sample"]}
city_scored = {**city["sample"], "first_year": city_first, "last_year": city_last}
CITY_SCORED = "" if city_scored == city["sample"] else "_papers_years"
city_samples[CITY_SCORED] = city_scored


def city_moving(sample):
    """The years of migration in a sample."""
    first, last = sample["first_year"], sample["last_year"]
    listed = sample["irs_years"] or irs_county_years(first, last)
    return sorted({year for year in listed if first <= year <= last})


city_irs_years = city_moving(city["sample"])
CITY_PANEL = plan.work("cities/panel.parquet")
CITY_SCORED_PANEL = plan.work(f"cities/panel{CITY_SCORED}.parquet")
CITY_PROJECTIONS = plan.work("cities/projections.parquet")
CITY_SCORED_PROJECTIONS = plan.work(f"cities/projections{CITY_SCORED}.parquet")
CITY_PARTS = ["summary", "responses", "decline"]
CITY_CALIBRATIONS = ["published", "estimated"]


include: "cities/data.smk"
include: "cities/model.smk"
include: "cities/exhibits.smk"

# Kleinman, Liu and Redding (2021): migration and capital accumulation across US states.

from spatialeq.capital.settings import Estimation as CapitalEstimation

capital = settings["capital"]
CAPITAL_PANEL = plan.work("capital/panel.nc")


include: "capital/sources.smk"
include: "capital/data.smk"
include: "capital/exhibits.smk"
include: "capital/estimates.smk"
include: "capital/extensions.smk"

# Kleinman, Liu and Redding (2021): migration and capital accumulation across US states.

capital = settings["capital"]
CAPITAL_PANEL = plan.work("capital/panel.nc")


include: "capital/data.smk"
include: "capital/exhibits.smk"
include: "capital/extensions.smk"

# The tables of the world.

from spatialeq.sources.world.names import WORLD_FILES
from spatialeq.workflow.world import network_files

plan.table(
    "natural-earth/network",
    "sources.world.natural_earth.read_network",
    *network_files(plan),
    size=GROWTH["cell_size"],
)
for table, reader, options in (
    ("dnrh/cells", "dnrh.read_cells", {}),
    ("dnrh/accounts", "metro_accounts.read_metro_accounts", {}),
    ("gecon/product", "gecon.read_product", {}),
    ("gecon/countries", "gecon.read_countries", {}),
    ("world/happiness", "countries.read_happiness", {}),
    ("world/penn", "countries.read_populations", {"persons_per_unit": 1e6}),
    ("world/maddison", "countries.read_populations", {"persons_per_unit": 1e3}),
):
    plan.table(table, f"sources.world.{reader}", *WORLD_FILES[table], **options)

GROWTH_OPTIONAL = {}
for folder, name in ("gecon", "master"), ("dnrh", "metros"):
    table = f"{folder}/{name}"
    if plan.has_optional(*WORLD_FILES[table]) or (plan.synthetic and name == "master"):
        plan.table(table, f"sources.world.{folder}.read_{name}", *WORLD_FILES[table])
        GROWTH_OPTIONAL[name] = plan.tidy(table)

# Appendix A's evidence. The demo has no twin of these files, and an older mirror lacks them.
TEMPERATURE_FILE = "climate/NorESM2_picontrol_regional_temperatures_v2.txt"
ZIP_FILES = [
    f"census/zip/{n}" for n in ("zcta10.rda", "zip.regions.rdata", "df_zip_demographics.rdata")
]
PATTERN_FILES = {year: f"census/zip/zbp{year % 100:02d}totals.zip" for year in (2000, 2010)}
GROWTH_QUALITY = {name: path for name, path in GROWTH_OPTIONAL.items() if name == "master"}
if not GROWTH_QUALITY and obtainable(TEMPERATURE_FILE):
    plan.table(
        "world/temperatures", "sources.world.temperatures.read_temperatures", TEMPERATURE_FILE
    )
    GROWTH_QUALITY["climate"] = plan.tidy("world/temperatures")
GROWTH_ZIP_CODES = []
if not plan.synthetic and obtainable(*ZIP_FILES, *PATTERN_FILES.values()):
    plan.table("census/zip_codes", "sources.census.zip_codes.read_zip_codes", *ZIP_FILES)
    GROWTH_ZIP_CODES.append(plan.tidy("census/zip_codes"))
    for year, file in PATTERN_FILES.items():
        table = f"census/business_patterns_{year}"
        plan.table(table, "sources.census.zip_codes.read_business_patterns", file, year=year)
        GROWTH_ZIP_CODES.append(plan.tidy(table))

if plan.synthetic:

    use rule step as demo_world with:
        output:
            files=[plan.fetched(file) for files in WORLD_FILES.values() for file in files],
        params:
            plan.step("demo.world.write_world", seed=settings["seed"], size=GROWTH["cell_size"]),

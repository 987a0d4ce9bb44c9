# The tidy tables that several papers read. A paper's rule file declares those that it alone reads.

from spatialeq.sources import names

for table, file in names.BEA_FILES.items():
    plan.table(f"bea/{table}", "sources.bea.accounts.read_bea", file)

plan.table("bea/deflator", "sources.bea.accounts.read_deflator", names.DEFLATOR)
plan.table("census/centres", "sources.census.geography.read_centres", names.CENTRES)
plan.table("census/adjacency", "sources.census.geography.read_adjacency", names.ADJACENCY)
plan.table("census/outlines", "sources.census.outlines.read_outlines", names.OUTLINES)


def irs_county(year):
    """The table of county flows between the filing years `year` and `year + 1`."""
    name = f"irs/county_{year}"
    plan.table(name, "sources.irs.reader.read_irs", *names.irs_county_files(year), year=year)
    return plan.tidy(name)


def irs_county_years(first, last):
    """The years in a span that the registry has, or whose files a user has added."""
    return [
        year
        for year in range(first, last + 1)
        if year in names.IRS_COUNTY_YEARS
        or plan.shelves.locate(names.irs_county_files(year)[0]).exists()
    ]


def irs_state(year):
    """The table of state flows between the filing years `year` and `year + 1`."""
    name = f"irs/state_{year}"
    plan.table(name, "sources.irs.reader.read_irs", *names.irs_state_files(year), year=year)
    return plan.tidy(name)


def acs(year):
    """The table of state flows from one year's American Community Survey."""
    name = f"acs/{year}"
    plan.table(name, "sources.census.acs.read_acs", names.acs_file(year), year=year)
    return plan.tidy(name)

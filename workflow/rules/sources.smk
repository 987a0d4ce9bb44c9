# The tidy tables that several papers read. A paper's rule file declares those that it alone reads.

from spatialeq.sources import names

for table, file in names.BEA_FILES.items():
    plan.table(f"bea/{table}", "sources.bea.accounts.read_bea", file)

plan.table("bea/deflator", "sources.bea.accounts.read_deflator", names.DEFLATOR)
plan.table("census/centres", "sources.census.geography.read_centres", names.CENTRES)
plan.table("census/adjacency", "sources.census.geography.read_adjacency", names.ADJACENCY)
plan.table("census/outlines", "sources.census.outlines.read_outlines", names.OUTLINES)


def obtainable(*files):
    """Whether the run has these files or may download them. An older mirror lacks the newest."""
    at_hand = all(plan.shelves.locate(file).exists() for file in files)
    return at_hand or plan.synthetic or bool(settings["download"])


def irs_county_files(year):
    """A user's national files of 2017-18 take the place of the registered workbooks."""
    national = names.irs_national_county_files(year)
    is_supplied = year >= 2014 and plan.shelves.locate(national[0]).exists()
    return national if is_supplied else names.irs_county_files(year)


def irs_county(year):
    """The table of county flows between the filing years `year` and `year + 1`."""
    name = f"irs/county_{year}"
    plan.table(name, "sources.irs.reader.read_irs", *irs_county_files(year), year=year)
    return plan.tidy(name)


def irs_county_years(first, last):
    """The years in a span that the registry requires, or whose optional files the run reads."""
    return [
        year
        for year in range(first, last + 1)
        if year in names.IRS_COUNTY_YEARS or plan.has_optional(irs_county_files(year)[0])
    ]


def irs_state_years(first, last):
    """The years in a span whose state files the run can have."""
    return [year for year in range(first, last + 1) if obtainable(*names.irs_state_files(year))]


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

"""The agencies' names for the files of a series, as they lie in a mirror."""

IRS_COUNTY_YEARS = [*(year for year in range(1990, 2015) if year != 1992), 2017]
IRS_STATE_YEARS = list(range(2008, 2023))
ACS_YEARS = list(range(2005, 2020))
"""The years in the registry. The files of a later year are found by the same names."""
IRS_WORKBOOK_YEARS = (2011, 2012, 2013, 2017)
"""Their county flows are registered as a workbook for each state, and others' as national files."""

DEFLATOR = "bea/A191RD3A086NBEA.csv"
CENTRES = "census/CenPop2010_Mean_ST.txt"
ADJACENCY = "census/county_adjacency.txt"
OUTLINES = "census/geojson-counties-fips.json"
BEA_FILES = {
    "CAINC4": "bea/CAINC4_states_1969_2018.tar.xz",
    "SA51": "bea/BEA-SA51.csv",
    "SAGDP1": "bea/SAGDP1__ALL_AREAS_1997_2021.csv",
    "SAGDP2N": "bea/SAGDP2N__ALL_AREAS_1997_2021.csv",
    "SAGDP2S": "bea/SAGDP2S__ALL_AREAS_1963_1997.csv",
    "SAGDP4N": "bea/SAGDP4N__ALL_AREAS_1997_2021.csv",
    "SAGDP4S": "bea/SAGDP4S__ALL_AREAS_1963_1997.csv",
    "SAGDP9N": "bea/SAGDP9N__ALL_AREAS_1997_2021.csv",
    "SAGDP9S": "bea/SAGDP9S__ALL_AREAS_1977_1997.csv",
    "SAINC1": "bea/SAINC1__ALL_AREAS_1929_2024.csv",
    "SARPP": "bea/SARPP_STATE_2008_2023.csv",
}


def irs_county_files(year: int) -> list[str]:
    if year < 2004:
        return [f"irs/county/{year}to{year + 1}countymigration.tar.xz"]
    if year < 2011:
        return [f"irs/county/county{_pair(year)}.tar.xz"]
    if year in IRS_WORKBOOK_YEARS:
        return [f"irs/county/{_pair(year)}migrationdata.tar.xz"]
    return irs_national_county_files(year)


def irs_national_county_files(year: int) -> list[str]:
    return [f"irs/county/county{view}flow{_pair(year)}.csv.xz" for view in ("in", "out")]


def irs_state_files(year: int) -> list[str]:
    return [f"irs/state/state{view}flow{_pair(year)}.csv" for view in ("in", "out")]


def acs_file(year: int) -> str:
    stem = "State_to_State_Migrations_Table"
    return f"census/acs/{stem if year >= 2014 else stem.lower()}_{year}.xls"


def _pair(year: int) -> str:
    return f"{year % 100:02d}{(year + 1) % 100:02d}"

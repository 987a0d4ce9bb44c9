"""World regions by ISO code, after the United Nations' classification. Russia is in Europe."""

_WESTERN_EUROPE = (
    "AND AUT BEL CHE DEU DNK ESP FIN FRA FRO GBR GRC IRL ISL ITA LIE LUX MCO MLT NLD NOR PRT SMR "
    "SWE"
)
_CODES = {
    "Africa": (
        "AGO BDI BEN BFA BWA CAF CIV CMR COD COG COM CPV DJI DZA EGY ERI ESH ETH GAB GHA GIN GMB "
        "GNB GNQ KEN LBR LBY LSO MAR MDG MLI MOZ MRT MUS MWI NAM NER NGA RWA SDN SEN SLE SOM SSD "
        "STP SWZ SYC TCD TGO TUN TZA UGA ZAF ZMB ZWE"
    ),
    "Asia": (
        "AFG ARE ARM AZE BGD BHR BRN BTN CHN CYP GEO HKG IDN IND IRN IRQ ISR JOR JPN KAZ KGZ KHM "
        "KOR KWT LAO LBN LKA MAC MDV MMR MNG MYS NPL OMN PAK PHL PRK PSE QAT SAU SGP SYR THA TJK "
        "TKM TLS TUR TWN UZB VNM YEM"
    ),
    "Latin America and the Caribbean": (
        "ARG ATG BHS BLZ BOL BRA BRB CHL COL CRI CUB DMA DOM ECU GRD GTM GUF GUY HND HTI JAM KNA "
        "LCA MEX NIC PAN PER PRI PRY SLV SUR TTO URY VCT VEN"
    ),
    "Europe": (
        f"{_WESTERN_EUROPE} ALB BGR BIH BLR CZE EST HRV HUN LTU LVA MDA MKD MNE POL ROU RUS SRB "
        "SVK SVN UKR"
    ),
    "Western Europe": _WESTERN_EUROPE,
    "North America": "BMU CAN GRL USA",
    "Australia and New Zealand": "AUS NZL",
}
REGIONS = {name: codes.split() for name, codes in _CODES.items()}
"""Western Europe is all of Europe outside the former Eastern bloc and Yugoslavia."""

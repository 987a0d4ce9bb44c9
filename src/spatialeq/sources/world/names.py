"""The raw files behind each table of the world, in the order in which its reader takes them."""

WORLD_FILES = {
    "dnrh/cells": [
        f"dnrh/{name}"
        for name in (
            *("H0.mat", "C.csv", "ubar.csv", "trmult_reduced_first_row.csv"),
            *("popminus10.csv", "popminus5.csv", "l.csv", "pop5.csv"),
        )
    ],
    "dnrh/metros": ["dnrh/metro_amenities.csv"],
    "dnrh/accounts": ["dnrh/DataMSA.jld2"],
    "gecon/product": [f"gecon/ppp{year}sum.asc" for year in (1990, 1995, 2000, 2005)],
    "gecon/countries": ["gecon/openaddresses_gecon_2005.csv.gz"],
    "gecon/master": ["gecon/Gecon40_post_final.xls"],
    "natural-earth/network": [
        "natural-earth/ne_10m_railroads_scalerank7_from_tiles.geojson.gz",
        "natural-earth/ne_10m_roads_scalerank7_from_tiles.geojson.gz",
        "natural-earth/ne_10m_rivers_lake_centerlines.zip",
        "natural-earth/ne_10m_ocean.zip",
    ],
    "world/happiness": ["world/DataForTable2.1.xls"],
    "world/penn": ["world/pwt81.xlsx"],
    "world/maddison": ["world/mpd2020.xlsx"],
}
NETWORK = [
    "natural-earth/natural-earth-tiles.tar.xz",
    "natural-earth/ne_10m_rivers_lake_centerlines_5.0.0.zip",
    "natural-earth/ne_10m_ocean_2021.zip",
]
"""The real network's files. Older mirrors and the demo have those of `WORLD_FILES` instead."""
FULL_LAYERS = ["natural-earth/ne_10m_railroads.zip", "natural-earth/ne_10m_roads.zip"]
"""Natural Earth's own railways and roads. If at hand, they replace the larger ones of the tiles."""
FULL_LAYERS_AS_GEOJSON = [name.replace(".zip", ".geojson") for name in FULL_LAYERS]

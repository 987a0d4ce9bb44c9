# Settings for the whole workflow. Each paper's are in the file of its name.
data: demo # demo (synthetic) or public (the real files)
mirror: null # a folder that holds real files under their names in sources.csv
download: true # false never downloads; an address downloads from that web mirror alone
via: null # a caching proxy: https://HOST/PATH is asked of VIA/HOST/PATH
optional_downloads: false # full Natural Earth, G-Econ's master table, later IRS counties; untested
papers: null # all, or a list such as [cities, capital]
seed: 2020 # of the demo's world; simulations take their seeds from each paper's settings

"""What stands in for the authors' inputs, as the notes of exhibits and scores say it."""

SUBSTITUTES = (
    "Trade costs and incomes are rebuilt from Natural Earth and G-Econ; the registered roads and "
    "railways are Natural Earth's larger ones only."
)
MAP = "Colours span the central 99% of cells; grey land has no data."

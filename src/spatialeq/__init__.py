"""Four papers in dynamic spatial economics, from raw files to every figure and table."""

__version__ = "0.1.0"

PAPERS = {
    "cities": "Davis, Fisher and Veracierto (2020)",
    "capital": "Kleinman, Liu and Redding (2021)",
    "growth": "Desmet, Nagy and Rossi-Hansberg (2018)",
    "housing": "Cun and Pesaran (2022)",
}

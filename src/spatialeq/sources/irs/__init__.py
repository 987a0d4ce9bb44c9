"""IRS migration data, county and state, in every layout since 1990."""

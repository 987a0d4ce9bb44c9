# The rules of the cities paper.

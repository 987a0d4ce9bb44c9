# The rules of the housing paper.

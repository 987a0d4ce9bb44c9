# The rules of the growth paper.

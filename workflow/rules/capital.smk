# The rules of the capital paper.

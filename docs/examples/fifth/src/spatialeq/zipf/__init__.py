"""An example of a fifth paper: how fast does the size of states fall with their rank?"""

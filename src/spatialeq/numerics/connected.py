"""Which locations reach each other along flows."""

import numpy as np

from spatialeq.numerics.arrays import Array


def components(flows: Array) -> Array:
    """A number for each location. Those with the same number all reach each other."""
    linked = flows > 0
    if (linked.all(axis=0) & linked.all(axis=1)).any():  # One location links them all.
        return np.zeros(len(flows), int)
    from scipy.sparse.csgraph import connected_components  # Slow to import.

    return connected_components(linked, connection="strong")[1]


def main_component(flows: Array) -> Array:
    """Which locations are in the largest group whose members all reach each other."""
    group = components(flows)
    return group == np.bincount(group).argmax()

"""Matrices of flows: what the model requires of them, and how to rescale them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from spatialeq.errors import DataError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.cache import cached
from spatialeq.numerics.complex_step import exp, log
from spatialeq.numerics.connected import main_component as main_component
from spatialeq.numerics.fixed_point import fixed_point
from spatialeq.numerics.newton import newton
from spatialeq.sources.user.notes import listed as listed


def check_values(flows: Array, labels: Sequence[Any], kind: str) -> None:
    if flows.min(initial=0) >= 0 and np.isfinite(flows.max(initial=0)):
        return
    for problem, bad in ("missing or infinite", ~np.isfinite(flows)), ("negative", flows < 0):
        if bad.any():
            pairs = (f"{labels[i]} to {labels[n]}" for i, n in np.argwhere(bad))
            raise DataError(f"{kind} is {problem} from {listed(pairs)}. Give zero or more.")


def check_network(flows: Array, labels: Sequence[Any], kind: str) -> None:
    """The assumptions of Section 2.6: every location has own flows, and reaches every other."""
    check_values(flows, labels, kind)
    lacking = np.flatnonzero(np.diag(flows) == 0).tolist()
    if lacking:
        raise DataError(
            f"{kind} has no own flow for {listed(labels[i] for i in lacking)}. "
            "Give each location's flow to itself: its sales at home, or its stayers."
        )
    outside = np.flatnonzero(~main_component(flows)).tolist()
    if outside:
        raise DataError(
            f"{kind} is disconnected: no chain of flows leads both to and from "
            f"{listed(labels[i] for i in outside)} and the other locations, "
            f"{listed(np.delete(np.array(labels, dtype=object), outside), 3)}. "
            "Add the missing flows, or solve each group by itself."
        )


def shares(flows: Array) -> Array:
    """Each row as shares of its sum."""
    return flows / flows.sum(axis=-1, keepdims=True)


def compound(flows: Array, times: float) -> Array:
    """Flows of people over `times` as many years, if each year's moves are independent draws.

    A fraction of the flows' own span moves that fraction of its movers.
    """
    rates, whole = shares(flows), int(times)
    (moved,) = cached(lambda: [np.linalg.matrix_power(rates, whole)], rates, whole)
    if times > whole:
        identity = np.eye(len(flows))
        moved = moved @ (identity + (times - whole) * (rates - identity))
    return flows.sum(axis=1)[:, None] * moved


def stationary(rates: Array) -> Array:
    """The distribution that a connected matrix of shares leaves unchanged."""
    return np.linalg.solve(np.eye(len(rates)) - rates.T + 1, np.ones(len(rates)))


def attractions(weights: Array, origins: Array, destinations: Array, what: str) -> Array:
    """The a, with mean zero, at which shares ∝ weights × exp(a) take origins to destinations."""
    target = np.log(destinations * origins.sum() / destinations.sum())

    def gaps(a: Array) -> Array:
        arrivals = a + log((origins / (exp(a) @ weights.T)) @ weights)
        return arrivals - target + a.mean(axis=1, keepdims=True)

    return newton(gaps, np.zeros(len(weights)), what=what).value


def rescale(flows: Array, origins: Array, destinations: Array) -> Array:
    """Flows times a factor for each origin and each destination, to meet both totals (S.7.1)."""
    rates = shares(flows)
    a = attractions(rates, origins, destinations, "The scaling of flows to populations")
    return origins[:, None] * shares(rates * np.exp(a))


def fit_totals(flows: Array, origins: Array, destinations: Array) -> Array:
    """`rescale` by iterative proportional fitting, which suits thousands of locations."""

    def update(log_factors: Array) -> Array:
        found = np.log(destinations / ((origins / (flows @ np.exp(log_factors))) @ flows))
        return found - found.mean()

    what, start = "The fitting of flows to their totals", np.zeros(len(flows))
    factors = fixed_point(update, start, tolerance=1e-12, max_iterations=5000, memory=30, what=what)
    return origins[:, None] * shares(flows * np.exp(factors.value))

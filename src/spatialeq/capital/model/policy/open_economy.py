"""An economy with inputs and tariffs, brought into equilibrium with or without its deficits."""

from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.extensions import Deficits
from spatialeq.capital.model.large.stacked import Stacked


def in_equilibrium(economy: Economy, keep_deficits: bool, tolerance: float = 1e-12) -> Economy:
    """The economy as it would be observed once its markets clear, with today's people and capital.

    Data on trade and on inputs never quite agree, and removing deficits changes every price. So
    this solves for wages and prices, which rescaling output at the observed shares would not do.
    """
    if keep_deficits:
        economy = economy.extend(Deficits.observed(economy))
    period = Stacked(economy, tolerance, economy.sales).within_period()
    extensions = tuple(extension.rebased(period) for extension in economy.extensions)
    return economy.replace(trade=period.flows(0), extensions=extensions)

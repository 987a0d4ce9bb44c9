"""From a config's switches to an extended economy."""

from spatialeq.capital.model.build import with_participation
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.extensions import (
    Agglomeration,
    Deficits,
    Housing,
    Portfolios,
    monopolistic,
    ricardian,
)
from spatialeq.capital.model.shocks import Shock
from spatialeq.capital.model.solution import Model
from spatialeq.capital.settings import Switches, Variation


def switch_on(economy: Economy, on: Switches) -> Economy:
    if on.frechet_shape:
        economy = ricardian(economy, on.frechet_shape)
    if on.variety_substitution:
        economy = monopolistic(economy, on.variety_substitution)
    if on.agglomeration_productivity or on.agglomeration_amenity:
        economy = economy.extend(
            Agglomeration(on.agglomeration_productivity, on.agglomeration_amenity)
        )
    if on.housing_share:
        economy = economy.extend(Housing(on.housing_share))
    if on.home_ownership_share < 1:
        share, elasticity = on.home_ownership_share, on.portfolio_elasticity
        economy = economy.extend(Portfolios.following_trade(economy, share, elasticity))
    return economy.extend(Deficits.observed(economy)) if on.deficits else economy


def vary(economy: Economy, variation: Variation) -> Economy:
    """A change in costs alters P only through the flows, so these move to its steady state."""
    if variation.participation:
        economy = with_participation(economy, *variation.participation)
    economy = switch_on(economy, variation)
    trade, migration = variation.trade_cost_change, variation.migration_cost_change
    if trade or migration or variation.from_steady_state:
        return Model(economy).steady_state(Shock(trade_cost=trade, migration_cost=migration))
    return economy

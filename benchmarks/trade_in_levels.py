"""The model with sectors, inputs and tariffs in levels, solved by nested iteration in NumPy.

It shares no code with spatialeq. Tests check the model against it, and a benchmark races it.
Arrays have periods first, then sectors, then regions; a route is (exporter, importer).
"""

from dataclasses import dataclass

import numpy as np

Array = np.ndarray


@dataclass
class World:
    theta: Array
    """By sector."""
    labour: float
    added: Array
    inputs: Array
    """Shares of gross output, by region, user and input."""
    final: Array
    openness: Array
    """Iceberg costs to the power −θ, with productivity."""
    country: Array
    market: Array
    """The labour market from which each producer hires. In any other, people produce at home."""
    mobility: Array
    """Costs of moving between markets, to the power −1/ρ."""
    amenity: Array
    beta: float
    rho: float
    depreciation: float

    def within_periods(
        self, people: Array, capital: Array, tariffs: Array, start: dict, tolerance: float
    ) -> dict:
        """Wages and rents that clear markets. Prices and spending are inner loops."""
        theta, mu, added = self.theta[:, None], self.labour, self.added
        hires = np.eye(people.shape[1])[self.market]
        wage, rent, cost, spending = (start[name] for name in ("wage", "rent", "cost", "spending"))
        pooled = 1.0 * (self.country[:, None] == self.country)
        reach = self.openness * (1 + tariffs) ** -theta[..., None]
        net = reach / (1 + tariffs)
        wage_step = 1 / (
            1 + np.einsum("jnm,jn->m", hires, theta * added) / hires.sum((0, 1)).clip(1)
        )
        for _ in range(100_000):
            factors = added * np.log(wage[:, self.market] ** mu * rent ** (1 - mu))
            for _ in range(1000):
                access = (cost[..., None, :] ** -theta[..., None] @ reach)[..., 0, :]
                price = access ** (-1 / theta)
                old, cost = (
                    cost,
                    np.exp(factors + np.einsum("njk,tkn->tjn", self.inputs, np.log(price))),
                )
                if abs(cost / old - 1).max() < tolerance:
                    break
            supply = cost**-theta
            taxed = 1 - (supply[..., None, :] @ net)[..., 0, :] / access
            paid = (wage * people) @ hires.any(0).T
            for _ in range(1000):
                sales = supply * (net @ (spending / access)[..., None])[..., 0]
                rebate = (taxed * spending).sum(1) @ pooled / (paid @ pooled)
                income = paid * (1 + rebate) + (rent * capital).sum(1)
                used = np.einsum("njk,tjn->tkn", self.inputs, sales)
                old, spending = spending, used + self.final * income[:, None]
                if abs(spending / old - 1).max() < tolerance:
                    break
            bill = np.einsum("tjn,jnm->tm", mu * added * sales, hires)
            short = np.where(hires.any((0, 1)), bill / (wage * people), 1)
            scarce = (1 - mu) * added * sales / (rent * capital)
            if max(abs(short - 1).max(), abs(scarce - 1).max()) < 100 * tolerance:
                index = np.exp((self.final * np.log(price)).sum(1))
                flows = supply[-1:, ..., None] * net[-1:] * (spending / access)[-1:, :, None]
                found = {"wage": wage, "rent": rent, "cost": cost, "spending": spending}
                return found | {"index": index, "rebate": rebate, "last_flows": flows[0]}
            wage = wage * short**wage_step
            rent = (
                rent
                * (scarce / short[:, self.market]) ** (1 / (1 + theta * added))
                * short[:, self.market] ** wage_step[self.market]
            )
        raise RuntimeError("Markets did not clear.")

    def path(
        self, people: Array, capital: Array, tariffs: Array, periods: int, tolerance: float = 1e-9
    ) -> dict:
        """Guess the values, move people and capital forward, clear markets, and guess again."""
        people, capital = (np.repeat(x[None], periods, 0) for x in (people, capital))
        ones, value, error = np.ones(capital.shape), np.zeros(people.shape), 1e-2
        now = {"wage": np.ones(people.shape), "rent": ones, "cost": ones, "spending": ones}
        region = np.broadcast_to(np.arange(len(self.country)), self.market.shape)
        for _ in range(10_000):
            now = self.within_periods(people, capital, tariffs, now, max(error, tolerance) / 1e4)
            utility = np.tile(self.amenity, (periods, 1))
            real = now["wage"][:, self.market] * ((1 + now["rebate"]) / now["index"])[:, region]
            utility[:, self.market] = self.amenity[self.market] + np.log(real)
            new = value.copy()
            for t in reversed(range(periods)):
                appeal = np.exp(self.beta * new[min(t + 1, periods - 1)] / self.rho)
                new[t] = utility[t] + self.rho * np.log(self.mobility @ appeal)
            moved, saved = people.copy(), capital.copy()
            rents = now["rent"] * capital / now["index"][:, None]
            for t in range(periods - 1):
                appeal = np.exp(self.beta * new[t + 1] / self.rho)
                moved[t + 1] = appeal * (moved[t] / (self.mobility @ appeal) @ self.mobility)
                saved[t + 1] = self.beta * (
                    (1 - self.depreciation) * saved[t]
                    + rents[t] * (saved[t] / capital[t]) ** self.labour
                )
            error = max(
                abs(x).max() for x in (new - value, moved / people - 1, saved / capital - 1)
            )
            if error < tolerance:
                return now | {"people": people, "capital": capital, "value": value}
            value, people, capital = new, people**0.5 * moved**0.5, capital**0.5 * saved**0.5
        raise RuntimeError("The path did not converge.")

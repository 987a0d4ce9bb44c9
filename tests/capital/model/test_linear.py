import numpy as np
import pytest
from scipy.linalg import eigvals

from spatialeq.capital import Model, Parameters, Shock, from_flows, simulate
from spatialeq.errors import ConfigError, DataError

SHOCK = Shock(productivity={"r0": 0.02, "r3": -0.01}, amenity={"r1": 0.03})


def papers_payoffs(economy):
    """w − p as a function of ℓ, k and z, from eqs. S.5.50-S.5.54."""
    p, S = economy.parameters, economy.expenditure_shares[0]
    eye, theta, mu = np.eye(len(S)), p.trade_elasticity, p.labour_share
    roots, vectors = np.linalg.eig(S.T)
    income = np.abs(vectors[:, roots.real.argmax()].real)
    T = S.T * income / income[:, None]
    people, capital, z = np.split(np.eye(3 * len(S)), 3)
    rest = -z - (1 - mu) * (capital - people)
    clearing, switching = eye - T + income, theta * (T @ S - eye)
    wage = np.linalg.solve(clearing - switching, switching @ rest - clearing @ people)
    return wage - (p.tradable_share * S + (1 - p.tradable_share) * eye) @ (wage + rest)


@pytest.mark.parametrize("psi", [0.4, 1, 2])
def test_roots_are_the_stable_ones_of_the_papers_pencil(flows, psi):
    economy = from_flows(*flows(), Parameters(intertemporal_elasticity=psi))
    p, D, E = economy.parameters, economy.outmigration_shares, economy.inmigration_shares
    beta, eye = p.discount_factor, np.eye(5)
    people, capital, value, returns = np.split(np.eye(20), 4)
    real_wage = papers_payoffs(economy)[:, :10] @ np.vstack([people, capital])
    gross = (1 - beta * 0.95**5) * (real_wage + people - capital)
    ahead = [
        people - (eye - E @ D) @ value / 3,
        capital - (psi - 1) * (1 - beta) * returns,
        beta * D @ value,
        beta * returns,
    ]
    now = [E @ people, capital + gross, value - real_wage, returns - gross]
    roots = np.sort(np.abs(eigvals(np.vstack(now), np.vstack(ahead))))[::-1]
    stable = roots[roots < 1 - 1e-8]
    assert len(stable) == 9
    np.testing.assert_allclose(
        Model(economy).half_lives, -5 * np.log(2) / np.log(stable), rtol=1e-7
    )


def test_derivatives_are_the_papers_matrices(flows):
    linear = Model(from_flows(*flows())).linear
    ours = np.hstack([linear.payoffs[:5], linear.payoffs_to_fundamentals[:5, :5].T])
    np.testing.assert_allclose(ours, papers_payoffs(linear.economy), atol=1e-12)


def test_path_follows_the_transition_and_impact_matrices(at_rest):
    model = Model(at_rest(intertemporal_elasticity=0.5))
    path = model.path(SHOCK, 200)
    states = np.hstack([path.population, path.capital])
    f = np.array([0.02, 0, 0, -0.01, 0, 0, 0.03, 0, 0, 0])
    expected = states[:-1] @ model.transition.values.T + model.impact.values @ f
    np.testing.assert_allclose(states, np.vstack([np.zeros(10), expected]), atol=1e-12)
    for name, values in model.long_run(SHOCK).items():
        np.testing.assert_allclose(values, path[name][-1], atol=1e-8)


def test_eigenshocks_decay_at_their_roots_and_components_add_up(at_rest):
    model = Model(at_rest())
    spectrum = model.spectrum
    shocks = spectrum.eigenshocks(model.impact.values)
    np.testing.assert_allclose(model.impact.values @ shocks, spectrum.vectors, atol=1e-9)
    z, b = (
        dict(zip(model.economy.regions, f, strict=True)) for f in shocks[:, 0].real.reshape(2, 5)
    )
    steps = model.path(Shock(z, b), 5).capital.diff("period").values
    np.testing.assert_allclose(steps[1:], spectrum.roots[0].real * steps[:-1], atol=1e-10)

    step, path = model.first_step(SHOCK), model.path(SHOCK, 9)
    parts = [spectrum.contribution(step, 9, part) for part in (slice(3), slice(3, None))]
    np.testing.assert_allclose(sum(parts), np.hstack([path.population, path.capital]), atol=1e-10)
    np.testing.assert_allclose(np.diag(spectrum.similarity()), 1)


def test_moves_reveal_relative_welfare(at_rest):
    """S.2.5: population in period 1 is a sufficient statistic for next period's values."""
    economy = at_rest()
    path = Model(economy).path([Shock(), SHOCK], 3)
    D, E, L = economy.outmigration_shares, economy.inmigration_shares, economy.population
    revealed = D @ np.linalg.solve(np.eye(5) - E @ D + L, path.population[1].values)
    value = path.value[0].values
    np.testing.assert_allclose(
        value - L @ value, economy.parameters.migration_dispersion * revealed
    )


def test_rational_expectations_add_up_foreseen_sequences(at_rest):
    model = Model(at_rest(intertemporal_elasticity=2))
    innovations = np.zeros((8, 10))
    innovations[0, 0], innovations[3, 6] = 0.01, 0.02
    simulated = simulate(model, innovations, productivity_persistence=0.6, amenity_persistence=-0.3)
    rises = [Shock(productivity={"r0": z}) for z in np.cumsum(0.01 * 0.6 ** np.arange(60))]
    swings = [Shock(amenity={"r1": b}) for b in np.cumsum(0.02 * (-0.3) ** np.arange(60))]
    expected = model.path(rises, 8).population.values.copy()
    expected[3:] += model.path(swings, 5).population.values
    np.testing.assert_allclose(simulated.population, expected, atol=1e-12)
    with pytest.raises(ConfigError, match="Persistence"):
        simulate(model, innovations, 1.0)


def test_shock_to_an_unknown_location_is_named(at_rest):
    with pytest.raises(DataError, match="Atlantis"):
        Model(at_rest()).path(Shock(productivity={"Atlantis": 0.1}))

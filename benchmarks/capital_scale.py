"""The capital model's time and memory, from 49 locations to the paper's 2,093 region-sectors."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from capital_economies import gravity_economy
from harness import Measure, publish, timed
from threadpoolctl import threadpool_limits

from spatialeq.capital import Model
from spatialeq.process import peak_memory_mb

SIZES = [(49, 0, 1), (48, 43, 2), (48, 43, 6), (48, 43, 12), (48, 43, 23)]


def solve(states: int, countries: int, sectors: int) -> tuple[float, int, int, float]:
    economy = gravity_economy(states, countries, sectors)

    def everything() -> tuple[int, float]:
        model = Model(economy)
        model.linear.impact()
        return len(model.spectrum.table()), model.linear.solution.residual

    with threadpool_limits(2):
        seconds, (roots, residual) = timed(everything)
    return seconds, peak_memory_mb(), roots, residual


def main() -> None:
    measures = []
    for states, countries, sectors in SIZES:
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            seconds, memory, roots, residual = fresh.submit(
                solve, states, countries, sectors
            ).result()
        name, full = f"{(states + countries) * sectors:,} region-sectors", sectors == SIZES[-1][-1]
        measures += [
            Measure(f"{name}, {roots:,} roots: time", seconds, "s", at_most=300 if full else None),
            Measure(f"{name}: peak memory", memory / 1024, "GB", at_most=6 if full else None),
        ]
    measures.append(Measure("Residual at full size", residual, "", at_most=1e-8))
    method = (
        "Synthetic economies, the largest with the paper's 48 states, 43 countries and 23 sectors. "
        "Each is linearised and solved for P, R, and all eigenvalues and eigenvectors, in a fresh "
        "process on two threads."
    )
    publish("capital_scale", "capital: the many-sector economy at full size", method, measures)


if __name__ == "__main__":
    main()

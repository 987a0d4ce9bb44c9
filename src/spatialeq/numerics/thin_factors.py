"""The inner loop of a compressed product. BLAS would copy the factors, and read them twice."""

import numpy as np
from numpy.typing import NDArray

from spatialeq.numerics.compiled import kernel

Single = NDArray[np.float32]


@kernel(fastmath={"reassoc", "contract"}, nogil=True)
def add_products(factors: Single, pairs: NDArray[np.int_], x: Single, y: Single) -> None:
    """For each pair of clusters i, j and its factors A, B, add A'B x[j] to y[i], and the reverse.

    `factors` is by pair, side, four rows and point; `x` and `y` are by cluster, vector and point.
    """
    for pair in range(len(pairs)):
        for side in range(2):
            a, b = factors[pair, side], factors[pair, 1 - side]
            i, j = pairs[pair, side], pairs[pair, 1 - side]
            for vector in range(x.shape[1]):
                s0 = s1 = s2 = s3 = np.float32(0)
                for k in range(x.shape[2]):
                    entry = x[j, vector, k]
                    s0 += b[0, k] * entry
                    s1 += b[1, k] * entry
                    s2 += b[2, k] * entry
                    s3 += b[3, k] * entry
                for k in range(x.shape[2]):
                    y[i, vector, k] += s0 * a[0, k] + s1 * a[1, k] + s2 * a[2, k] + s3 * a[3, k]

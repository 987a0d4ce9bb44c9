import numpy as np
import pytest

from spatialeq.numerics.compression import CompressedKernel, DenseKernel, clusters


def gravity(seed, size=700):
    points = np.random.default_rng(seed).random((size, 2))
    distance = 0.01 + np.linalg.norm(points[:, None] - points, axis=2)
    return points, lambda rows, columns: -2.5 * np.log(distance[np.ix_(rows, columns)])


@pytest.mark.parametrize(("seed", "vectors"), [(0, 1), (1, 3), (2, 8)])
def test_products_are_accurate_in_every_entry_however_uneven_the_vector(seed, vectors):
    points, entries = gravity(seed)
    x = 1e50 * np.exp(np.random.default_rng(seed).normal(0, 6, (vectors, len(points))))
    exact = DenseKernel(entries, len(points))(x)
    for tolerance in 1e-2, 1e-4:
        errors = CompressedKernel(entries, points, tolerance, cluster_size=100)(x) / exact - 1
        assert errors.std() < tolerance
        assert np.abs(errors).max() < 15 * tolerance


def test_the_compressed_matrix_is_small_and_symmetric():
    points, entries = gravity(3)
    kernel = CompressedKernel(entries, points, 3e-3, cluster_size=100)
    matrix = kernel(np.eye(len(points)))
    assert np.allclose(matrix, matrix.T, rtol=1e-3)
    assert kernel.nbytes < matrix.nbytes / 5


def test_one_cluster_needs_no_factors():
    points, entries = gravity(4, size=20)
    x = np.ones((1, 20))
    assert np.allclose(CompressedKernel(entries, points, 0.01)(x), DenseKernel(entries, 20)(x))


def test_clusters_hold_each_point_once():
    groups = clusters(gravity(5)[0], 64)
    assert max(map(len, groups)) <= 64
    assert sorted(np.concatenate(groups)) == list(range(700))


def test_a_stored_kernel_gives_the_same_products():
    random = np.random.default_rng(0)
    points, vectors = random.normal(size=(90, 3)), random.random((5, 90))
    kernel = CompressedKernel(lambda i, j: points[i] @ points[j].T, points, 1e-3, cluster_size=20)
    assert (CompressedKernel.from_arrays(kernel.to_arrays())(vectors) == kernel(vectors)).all()

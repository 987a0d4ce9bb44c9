import numpy as np

from spatialeq.report.labels import label_points
from spatialeq.report.style import canvas


def test_no_name_hides_a_point_or_a_name_or_leaves_the_axes():
    xy = np.random.default_rng(0).normal(size=(150, 2))
    figure, ax = canvas()
    ax.plot(*xy.T, "o", ms=3)
    label_points(
        ax, {f"N{i % 10}{'ABCDEFGHIJKLNOP'[i // 10]}": tuple(at) for i, at in enumerate(xy)}, 0
    )
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert 50 < len(boxes) < 150
    for box in boxes:
        assert box.count_contains(ax.transData.transform(xy)) == 0
        assert box.count_overlaps(boxes) == 1
        assert ax.bbox.count_contains(box.corners()) == 4

"""Square tables whose columns need rearranging: several for each place, or the labels last."""

from dataclasses import replace

from spatialeq.sources.opening.grids import Cell, cell_text
from spatialeq.sources.user.source import Page


def narrowed(page: Page, part: str) -> Page:
    """The page with only each place's column for `part`, under the place's own label.

    The part is named in a row of its own, or at the end of each label, as in "Arden 2023".
    """
    for header, row in enumerate(page.rows[:40] if part and page.frame is None else ()):
        heads = list(map(cell_text, row))
        hits = [i for i, head in enumerate(heads) if head == part]
        hits = hits or [i for i, head in enumerate(heads) if _without(part, head) != head]
        if len(hits) < 2:
            continue
        rows = page.whole().rows
        # The last place's span ends the row, so its length says where the first one begins.
        start = hits[0] - max(hits[1] - hits[0] - (len(heads) - hits[-1]), 0)
        spans = list(zip([start, *(i + 1 for i in hits)], hits, strict=False))
        top = [[*x[:start], *(_last(x[a : b + 1]) for a, b in spans)] for x in rows[:header]]
        top.append([*row[:start], *(_without(part, heads[i]) for i in hits)])
        body = [[*x[:start], *(x[i] for i in hits if i < len(x))] for x in rows[header + 1 :]]
        return replace(page, rows=top + body, text=None)
    return page


def labels_first(page: Page) -> Page:
    """The page with its last column first. Titles and footnotes stay where they are."""
    width, frame = max(map(len, page.rows), default=0), page.frame
    is_data = (len(row) == width and any(map(cell_text, row[1:])) for row in page.rows)
    rows = [[x[-1], *x[:-1]] if moves else x for x, moves in zip(page.rows, is_data, strict=True)]
    if frame is not None:
        frame = frame.iloc[:, list(range(-1, width - 1))].set_axis(range(width), axis=1)
    return replace(page, rows=rows, frame=frame, text=None)


def _without(part: str, head: str) -> str:
    """A head less the `part` that is its last word. Thus "Female" does not end in "male"."""
    rest = head.removesuffix(part)
    return head if rest == head or rest[-1:].isalnum() else rest.rstrip(" ,:;_-–!")


def _last(cells: list[Cell]) -> Cell:
    return next((cell for cell in reversed(cells) if cell_text(cell)), "")

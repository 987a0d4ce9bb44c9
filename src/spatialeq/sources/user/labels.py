"""The labels on the two edges of a printed table, without the roles and marks that they carry."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from spatialeq.sources.user.locations import key_among

_SIGN = r"\(\w{1,2}\)|\[\w{1,2}\]|[¹²³⁰-⁹]+\)?"
_MARK = re.compile(rf"\s*({_SIGN}|(?<!\d)\d{{1,2}}[/)]?)$")
_CODE = re.compile(r"^[(\[]?\d+[)\].]?\s+(-\s+)?")
_JOINTS = " ,:;_-–"


@dataclass(frozen=True)
class Edge:
    """Each label's place, and the words that most labels add to it, such as "of origin"."""

    places: dict[str, str]
    added: str


def corresponding(down: Iterable[str], top: Iterable[str]) -> tuple[Edge, Edge]:
    """The two edges, with each label cut back no further than to a place that the other has."""
    edges = [[label for label in dict.fromkeys(edge) if label] for edge in (down, top)]
    key = key_among(*edges)
    keys = [set(map(key, edge)) for edge in edges]
    if keys[0] <= keys[1] or keys[1] <= keys[0]:
        first, second = (Edge({label: label for label in edge}, "") for edge in edges)
        return first, second
    readings = list(map(_readings, edges))
    key = key_among(*((x for each in edge.values() for x in each) for edge, _ in readings))
    shared = set.intersection(
        *({key(x) for each in edge.values() for x in each} for edge, _ in readings)
    )
    found = []
    for edge, affixes in readings:
        places = {
            label: next((x for x in forms if key(x) in shared), label)
            for label, forms in edge.items()
        }
        cut = [x for x in affixes if sum(x in a and x not in b for a, b in places.items()) > 1]
        found.append(Edge(places, " ".join(cut)))
    return found[0], found[1]


def _readings(labels: list[str]) -> tuple[dict[str, list[str]], list[str]]:
    """What each label may stand for, longest first, and the words that most begin and end with.

    A reading that two labels share, as "Region" is of "Region 1" and "Region 2", is neither's.
    """
    unmarked = [_MARK.sub("", label) for label in labels]
    start, end = _shared_start(unmarked), _shared_start([x[::-1] for x in unmarked])[::-1]
    first = start[: start.find(" ") + 1]  # Such as "from", before names that all begin alike.
    forms = {}
    for label, bare in zip(labels, unmarked, strict=True):
        found = [label, bare, label.removesuffix(end), bare.removesuffix(end)]
        found += [each.removeprefix(words) for each in found for words in (first, start)]
        found = [each.strip(_JOINTS) for each in found]
        found += [mark.sub("", each) for each in found for mark in (_MARK, _CODE)]
        cut = [x for x in found if x and not re.search(f"({_SIGN})$", x)]
        forms[label] = list(dict.fromkeys([label, *sorted(cut, key=len, reverse=True)]))
    key = key_among(x for each in forms.values() for x in each)
    bearers = Counter(name for each in forms.values() for name in set(map(key, each)))
    own = {
        label: [x for x in each if x == label or bearers[key(x)] == 1]
        for label, each in forms.items()
    }
    return own, [affix for affix in (start, end) if affix]


def _shared_start(labels: list[str]) -> str:
    """The longest run of whole words with which over half of the labels begin.

    A run that punctuation sets off comes before any other.
    """
    starts = Counter(x[: gap.end()] for x in labels for gap in re.finditer(r"[\s_:,(]+", x[:200]))
    common = [start for start, count in starts.items() if count > max(1, len(labels) / 2)]
    return max(common, key=lambda x: (x.rstrip()[-1:] in ":,(", len(x)), default="")

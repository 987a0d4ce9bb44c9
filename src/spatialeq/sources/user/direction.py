"""Whether the rows of a square table are origins or destinations, by the words around it."""

import re
from collections.abc import Iterable, Iterator

from spatialeq.errors import InputError
from spatialeq.sources.opening.grids import Cell, cell_text
from spatialeq.sources.user.heads import USUAL, column_name
from spatialeq.sources.user.locations import location_key
from spatialeq.sources.user.notes import note
from spatialeq.sources.user.source import Table

OTHER = {"origin": "destination", "destination": "origin"}
_ROLES = {
    "origin": "origins?|orig|exporters?|exporting|senders?|sending|sellers?|previous|ago|departure"
    "|origen|origem|origine|anterior|antérieure|provenienza|vertrek|herkunft.*"
    "|.*(五年前|迁出地|移動前|전출지).*",
    "destination": "destinations?|dest|importers?|importing|receivers?|receiving|buyers?|current"
    "|arrival|enumeration|destino|destinazione|actuelle|vestiging|ziel.*"
    "|.*(现住地|現住地|迁入地|移動後|전입지).*",
}
_PREPOSITIONS = {"from": "origin", "to": "destination", "into": "destination"}


def is_turned(table: Table, said: list[str], corner: str = "") -> tuple[bool, str]:
    """Whether rows are destinations, and a phrase on how that is known.

    `said` lists what each of the table's heads makes of the rows. The user's word overrides them.
    """
    if table.rows:
        return table.rows == "destinations", f"rows are {table.rows}, as you said"
    other_way = table.advice("rows", "destinations")
    if len(set(said)) > 1:
        problem = "its heads disagree on whether the rows are origins or destinations"
        either = f"{table.advice('rows', 'origins')} or {other_way}"
        raise InputError(table, problem, f"Give {either}")
    if said:
        if said[0] == "destination":
            note(table, "turned the table, as its heads say that its rows are destinations")
        return said[0] == "destination", f"rows are {said[0]}s, as its heads say"
    if location_key(corner) and not re.fullmatch(USUAL["location"], column_name(corner)):
        doubt = f"its corner, {corner[:60]!r}, does not say what the rows are"
        note(table, f"{doubt}. They are taken for origins: if they are not, give {other_way}")
    return False, f"rows are taken for origins ({other_way} turns it)"


def said_by_axes(rows: object, columns: object) -> list[str]:
    """What the names of a frame's index and columns make of its rows."""
    if rows == columns:  # One index serves both axes.
        return []
    return [*list(roles([rows]))[:1], *(OTHER[role] for role in roles([columns]))]


def roles(heads: Iterable[Cell]) -> Iterator[str]:
    """The ends of a flow that these cells name, in their order."""
    for part in (part for cell in heads for part in re.split(r"[/\\|]", cell_text(cell))):
        text = column_name(part)
        if whole := [role for role in _ROLES if re.fullmatch(USUAL[role], text)]:
            yield whole[0]
            continue
        words = re.findall(r"[^\W_]+", text)
        named = [role for word in words for role in _ROLES if re.fullmatch(_ROLES[role], word)]
        dated = any(word.isdecimal() for word in words)
        yield from named or [_PREPOSITIONS[w] for w in words if w in _PREPOSITIONS and not dated]


def is_role(cell: Cell) -> bool:
    """Whether a cell is nothing but the name of one end of a flow."""
    text = column_name(cell)
    patterns = (*(USUAL[role] for role in _ROLES), *_ROLES.values())
    return len(text) > 1 and any(re.fullmatch(pattern, text) for pattern in patterns)

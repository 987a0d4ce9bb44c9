"""Whether a code is that of a county of the United States."""

import re

_LAST = (
    "01133 02275 04027 05149 06115 08125 09015 10005 11001 12133 13321 15009 16087 17203 18183 "
    "19197 20209 21239 22127 23031 24047 25027 26165 27173 28163 29229 30111 31185 32033 33019 "
    "34041 35061 36123 37199 38105 39175 40153 41071 42133 44009 45091 46137 47189 48507 49057 "
    "50027 51199 53077 54109 55141 56045 "
)
"""Each state's counties have the odd numbers up to this one, with few gaps."""
_LAST_ODD = {code[:2]: int(code[2:]) for code in _LAST.split()}
_EVEN = re.compile(
    r"02(01[036]|0[2-9]\d|[12]\d\d)|091[1-9]0|51([5-7]\d[05]|8[0-4]0|678|683|9[0-5]\d)|15901"
    r"|04012|08014|12086|24510|29186|29510|32510|35006|35028|46102|55078"
)
"""The rest: boroughs, planning regions, independent cities, BEA's areas and later counties."""


def is_county(code: str) -> bool:
    """Whether five digits fit the numbering of the counties of the United States."""
    number = int(code[2:])
    usual = number % 2 == 1 and number <= _LAST_ODD.get(code[:2], 0)
    return usual or bool(_EVEN.fullmatch(code))

"""Turn a file's bytes into text, whichever way a program or a spreadsheet encoded it."""

import codecs
import re
from dataclasses import replace

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import Member

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
R_DATA = rb"RD[ABX][23]\n|[XB]\n\0\0|A\n[23]\n\d+\n"
_FOREIGN = {
    "an R data file (.rds or .RData)": R_DATA,
    "an SPSS file": rb"\$FL[23]",
    "a SAS file": rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}",
    "a MATLAB file": rb"MATLAB \d\.\d MAT",
    "a NumPy array": rb"\x93NUMPY",
    "a Python pickle": rb"\x80[\x02-\x05]",
    "a netCDF or HDF5 file": rb"CDF[\x01\x02\x05]|\x89HDF",
    "an SQLite database": rb"SQLite format 3",
    "a PDF document": rb"%PDF-",
    "an image": rb"\x89PNG|\xff\xd8\xff",
    "a 7z, RAR or Zstandard archive": rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
}


def encoding_of(data: bytes) -> str:
    """The encoding that a file marks or fits: Unicode if it can be, else Western Windows."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for offset, encoding in (1, "utf-16-le"), (0, "utf-16-be"):
        if head[offset::2].count(0) > len(head) / 4:
            return encoding
    if not data.isascii() and _is_mostly_utf8(data):
        return "utf-8"
    for encoding in "utf-8", "cp1252":
        try:
            data.decode(encoding)
        except UnicodeDecodeError:
            continue
        return encoding
    return "latin-1"


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether most of the bytes beyond ASCII, though maybe not all, form UTF-8 characters."""
    text = data.decode("utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return text.count("\ufffd") < beyond_ascii / 2


def recoded(member: Member, encoding: str | None) -> Member:
    """A member in UTF-8, from the `encoding` that its owner names, if any."""
    if not encoding:
        return member
    try:
        return replace(member, data=member.data.decode(encoding).encode())
    except (LookupError, UnicodeError) as error:
        remedy = "Name its encoding, such as gbk, cp932, cp949 or cp1250"
        raise InputError(member.label, f"it is not in {encoding} ({error})", remedy) from None


def decode(member: Member) -> str:
    """The member's text, with plain newlines and without marks or padding."""
    for kind, magic in _FOREIGN.items():
        if re.match(magic, member.data):
            problem = f"this is {kind}, which spatialeq cannot read"
            raise InputError(member.label, problem, "Export the table as CSV")
    encoding = encoding_of(member.data)
    try:
        text = member.data.decode(encoding)
    except UnicodeDecodeError as error:
        problem = f"the {encoding} text is truncated or damaged"
        remedy = "Save it again as UTF-8"
        line = member.data.count(b"\n", 0, error.start) + 1
        raise InputError(member.label, problem, remedy, f"line {line}") from None
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if "\x00" in text:
        problem = "this is neither text nor an Excel or Stata file"
        raise InputError(member.label, problem, "Check that it is the right file")
    return text.replace("\r\n", "\n").replace("\r", "\n")

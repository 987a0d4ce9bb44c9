"""The text of docs/equation-index.md: each equation that a docstring cites, and its function."""

import ast
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from spatialeq import PAPERS
from spatialeq.project import PACKAGE
from spatialeq.report.tables import markdown

PAGE = Path(__file__).with_name("equation-index.md")
_NUMBER = r"(?:[AS]\.)?\d+(?:\.\d+)*"
_CITED = re.compile(
    rf"(?i:\beqs?\.|\bequations?) ({_NUMBER}(?:(?:, | and |-){_NUMBER})*)|(?<!\w)\((\d\d?)\)"
)


def cited(text: str) -> Iterator[str]:
    for listed, bare in _CITED.findall(" ".join(text.split())):
        for part in re.split(", | and ", listed or bare):
            first, _, last = part.partition("-")
            yield from (
                map(str, range(int(first), int(last) + 1)) if last and first.isdigit() else [first]
            )


def functions(node: ast.AST, prefix: str) -> Iterator[tuple[str, str]]:
    """The name and docstring of each function and method."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.ClassDef):
            yield from functions(child, f"{prefix}.{child.name}")
        elif isinstance(child, ast.FunctionDef):
            yield f"{prefix}.{child.name}", ast.get_docstring(child) or ""


def text() -> str:
    parts = [
        "<!-- Written by `make pages`, from the docstrings. -->",
        "# Index of equations",
        "For each numbered equation of a paper, this page lists the functions that cite it. Their "
        "names are under `spatialeq.<paper>`. [The equations](equations.md) has the formulas.",
    ]
    for paper, citation in PAPERS.items():
        holders = defaultdict(list)
        for room in "model", "estimate", "data":
            for path in sorted((PACKAGE / paper / room).glob("*.py")):
                tree = ast.parse(path.read_text(encoding="utf-8"))
                for name, docstring in functions(tree, f"{room}.{path.stem}"):
                    for number in set(cited(docstring)):
                        holders[number].append(f"`{name}`")
        order = sorted(holders, key=lambda number: [x.rjust(4) for x in number.split(".")])
        rows = ([number, "<br>".join(holders[number])] for number in order)
        parts += [f"## {paper}: {citation}", markdown(["Equation", "Functions"], rows)]
    return "\n\n".join(parts) + "\n"

"""The deposit's README as a PDF, which journals ask for beside the text."""

from pathlib import Path

import matplotlib
from fpdf import FPDF, FontFace
from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

_FONTS = {
    ("text", ""): "DejaVuSans.ttf",
    ("text", "B"): "DejaVuSans-Bold.ttf",
    ("code", ""): "DejaVuSansMono.ttf",
}
"""They come with matplotlib, and have the Greek letters."""
_HEADING_POINTS = {"h1": 18, "h2": 13}


def as_pdf(markdown: str) -> bytes:
    """Set headings, paragraphs, lists, code blocks and tables on landscape A4 pages."""
    pdf = FPDF(orientation="landscape")
    for (family, style), file in _FONTS.items():
        pdf.add_font(family, style, Path(matplotlib.get_data_path(), "fonts", "ttf", file))
    pdf.add_page()

    def write(text: str, family: str = "text", style: str = "", points: int = 10) -> None:
        pdf.set_font(family, style, points)
        pdf.multi_cell(0, points / 2, text, align="L", new_x="LMARGIN", new_y="NEXT")

    for block in SyntaxTreeNode(MarkdownIt().enable("table").parse(markdown)).children:
        if block.type == "heading":
            write(_plain(block), style="B", points=_HEADING_POINTS.get(block.tag, 11))
        elif block.type == "fence":
            write(block.content.rstrip(), "code", points=8)
        elif block.type == "bullet_list":
            write("\n".join(f"• {_plain(item)}" for item in block.children))
        elif block.type == "table":
            rows = [row for part in block.children for row in part.children]
            _table(pdf, [[_plain(cell) for cell in row.children] for row in rows])
        else:
            write(_plain(block))
        pdf.ln(3)
    return bytes(pdf.output())


def _plain(node: SyntaxTreeNode) -> str:
    if node.type == "softbreak":
        return " "
    return "".join(map(_plain, node.children)) if node.children else node.content


def _table(pdf: FPDF, rows: list[list[str]]) -> None:
    pdf.set_font("text", size=7)
    widths = [min(45, max(map(len, column))) + 8 for column in zip(*rows, strict=True)]
    with pdf.table(
        rows,
        col_widths=widths,
        line_height=3.5,
        padding=0.7,
        text_align="LEFT",
        v_align="TOP",
        borders_layout="HORIZONTAL_LINES",
        headings_style=FontFace(emphasis="BOLD"),
    ):
        pass

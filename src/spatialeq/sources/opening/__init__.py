"""Bytes to cells and lines: archives, encodings, sheets, numbers and tiles."""

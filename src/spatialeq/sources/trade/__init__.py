"""Shipments, and the research files of trade and production by sector."""

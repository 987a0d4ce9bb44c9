"""Desmet, Nagy and Rossi-Hansberg (2018): growth, trade and migration on a grid of the world."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

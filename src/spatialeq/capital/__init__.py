"""Kleinman, Liu and Redding (2021): migration and capital accumulation across locations."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""A study: many solves of one model as one workflow, with one report that compares them."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

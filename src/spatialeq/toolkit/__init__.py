"""What the four models share for a question of one's own: baselines, scenarios and results."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""The names by which the code annotates NumPy arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
"""Floats; or complex numbers, while a derivative is being taken by the complex step."""
Index = NDArray[np.intp]
"""Positions along an axis."""

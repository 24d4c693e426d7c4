"""Names for the kinds of array that pass between stages."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# OpenCV's stubs erase element types, so images stay loose; the name says what the pixels mean.
Grey = NDArray[Any]  # uint8, rows by columns; 0 is black
Mask = NDArray[Any]  # uint8, rows by columns; 1 is ink and 0 is paper
Shades = NDArray[Any]  # float32, rows by columns; 0 is black
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]

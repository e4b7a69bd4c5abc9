"""Names for the array types."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Complexes = NDArray[np.complex128]  # points and vectors in the plane, as x + iy


Each = float | Floats  # one value, or one for each variant of a case
Where = bool | np.bool_ | Flags

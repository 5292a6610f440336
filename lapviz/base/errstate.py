"""NumPy's usual handling of floating-point errors, whatever the calling program has chosen.

A weight that underflows to 0 is intended, and must not raise under `np.errstate(all="raise")`.
Every public call that computes is decorated. A new thread starts with the usual handling anyway.
"""

import numpy as np

usual_errstate = np.errstate(divide="warn", over="warn", invalid="warn", under="ignore")

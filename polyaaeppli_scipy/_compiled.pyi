import numpy as np

variants: dict[str, dict[str, np.ufunc]]

"""Plain functions of float64 `lam` and `p`, over the ufuncs. None knows of SciPy's classes."""

"""Each formula once, as inline Cython for one number or for several side by side."""

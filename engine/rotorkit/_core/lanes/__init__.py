"""The number type of the compiled loops, its back ends, and the second thread."""

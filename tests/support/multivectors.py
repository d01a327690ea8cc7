"""Seeded random elements of an algebra."""

import functools
import operator

import kingdon
import numpy as np

from rotorkit.nd import Multivector


class Kingdon:
    """The same algebra in kingdon, which numbers and orders its blades in its own way."""

    def __init__(self, algebra):
        self.ours = algebra
        self.theirs = kingdon.Algebra(signature=list(algebra.signature), start_index=1, cse=False)

    def to(self, x):
        terms = {"e" if name == "1" else name: x[name] for name in x.algebra.blade_names if x[name]}
        return self.theirs.multivector(terms)

    def back(self, x):
        names = self.theirs.bin2canon
        return self.ours.from_terms({names[key] if key else "1": value for key, value in x.items()})


def random_multivector(algebra, rng):
    return Multivector(algebra, rng.normal(size=2**algebra.dimension))


def random_vector(algebra, rng):
    """A vector that is far from null."""
    while True:
        vector = algebra.vector(rng.normal(size=algebra.dimension))
        if vector.magnitude() > 0.6 * np.linalg.norm(vector):
            return vector


def random_blade(algebra, grade, rng):
    while True:
        vectors = [random_vector(algebra, rng) for _ in range(grade)]
        blade = functools.reduce(operator.xor, vectors, algebra.scalar(1))
        if blade.magnitude() > 0.3 * np.linalg.norm(blade):
            return blade


def random_versor(algebra, mirrors, rng):
    return algebra.from_reflections(*(random_vector(algebra, rng) for _ in range(mirrors)))


def assert_close(actual, expected, tolerance=1e-13):
    """Every coefficient agrees, relative to the largest if that is above 1."""
    expected = actual.algebra.scalar(0) + expected
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance * max(1, np.abs(expected).max()))

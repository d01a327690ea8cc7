"""The multiplication table of an algebra.

A basis blade is a bit mask of the basis vectors in it, so the product of two is their exclusive or, times a
sign. Coefficients are stored by grade, and within a grade in dictionary order: 1, e1, e2, e3, e12, e13, ...
"""

from functools import lru_cache
from itertools import combinations
from typing import Literal

import numpy as np

from .._core._types import FloatArray

Product = Literal["geometric", "outer", "dot", "left", "right"]


class Tables:
    def __init__(self, signature: tuple[int, ...]) -> None:
        n = len(signature)
        self.blades = [blade for grade in range(n + 1) for blade in combinations(range(n), grade)]
        self.grades = np.array([len(blade) for blade in self.blades])
        self.reverse_signs = np.where(self.grades % 4 < 2, 1.0, -1.0)
        masks = np.array([sum(1 << i for i in blade) for blade in self.blades])
        slot_of_mask = np.argsort(masks)

        # In all these tables, the left blade [i] times its partner gives the blade [k].
        left, right = masks[:, None], masks[:, None] ^ masks
        self._partners = slot_of_mask[right]
        swaps = np.zeros_like(right)
        for gap in range(1, n):
            swaps += self.grades[slot_of_mask[(left >> gap) & right]]
        signs = np.where(swaps % 2, -1.0, 1.0)
        for i, square in enumerate(signature):
            signs[left & right & (1 << i) != 0] *= square
        r, s, k = self.grades[:, None], self.grades[self._partners], self.grades
        self._signs = {
            "geometric": signs,
            "outer": signs * (k == r + s),
            "dot": signs * (k == abs(r - s)),
            "left": signs * (k == s - r),
            "right": signs * (k == r - s),
        }

    def multiply(self, a: FloatArray, b: FloatArray, product: Product = "geometric") -> FloatArray:
        used = np.flatnonzero(a)
        with np.errstate(over="ignore", invalid="ignore"):  # the caller refuses what is not finite
            result: FloatArray = a[used] @ (self._signs[product][used] * b[self._partners[used]])
        return result

    def right_multiplier(self, b: FloatArray) -> FloatArray:
        """The matrix m for which `a @ m` is the geometric product of a and b."""
        matrix: FloatArray = self._signs["geometric"] * b[self._partners]
        return matrix


tables_for = lru_cache(maxsize=32)(Tables)

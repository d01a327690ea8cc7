"""Multiplying words of x, y and z by the two rules, one step at a time."""

from typing import NamedTuple

ELEMENTS = {name: name.strip("1") for name in ("1", "x", "y", "z", "yz", "zx", "xy", "xyz")}
QUATERNIONS = {"1": "", "i": "zy", "j": "xz", "k": "yx"}


class Step(NamedTuple):
    sign: int
    letters: str
    places: tuple[int, ...]  # where each letter stood at the start
    reason: str = ""

    def __str__(self) -> str:
        return "−" * (self.sign < 0) + (" ".join(self.letters) or "1")


def work_out(left: str, right: str, table: dict[str, str]) -> tuple[list[Step], str]:
    """The steps from two elements of `table` side by side to their product, and that product's name."""
    word = table[left] + table[right]
    odd = {letter for letter in word if word.count(letter) % 2}
    name, goal = next((name, letters) for name, letters in table.items() if set(letters) == odd)
    steps = [Step(1, word, tuple(range(len(word))))]
    while steps[-1].letters != goal:
        steps.append(_next(steps[-1], goal))
    return steps, "−" * (steps[-1].sign < 0) + name


def _next(step: Step, goal: str) -> Step:
    sign, letters, places, _ = step
    twins = [(letters.rindex(a) - i, i) for i, a in enumerate(letters) if letters.rindex(a) > i]
    if twins:
        gap, i = min(twins)
        if gap == 1:
            reason = f"{letters[i]} {letters[i]} = 1"
            return Step(sign, letters[:i] + letters[i + 2 :], places[:i] + places[i + 2 :], reason)
    else:
        i = next(i for i in range(len(letters)) if goal.index(letters[i]) > goal.index(letters[i + 1]))
    a, b = letters[i], letters[i + 1]
    swapped = (*places[:i], places[i + 1], places[i], *places[i + 2 :])
    return Step(-sign, letters[:i] + b + a + letters[i + 2 :], swapped, f"{a} {b} = −{b} {a}")

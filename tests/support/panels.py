"""Reads a page's panel as a student would: takes the numbers shown, and works out the formulas shown."""

import math
import re

import numpy as np

from rotorkit.app._markup import plain
from rotorkit.nd import Algebra, Multivector

SPACE = Algebra(3, names="xyz")
UNITS = {name: SPACE.blade(name) for name in ("x", "y", "z", "yz", "zx", "xy", "xyz")}
QUATERNIONS = {"i": SPACE.blade("zy"), "j": SPACE.blade("xz"), "k": SPACE.blade("yx")}
TOKEN = re.compile(r"\d+|[A-Za-zα-ω]+[₀-₉′″]*|⁻¹|\S")
TERM = re.compile(r"([+−]?) ?(\d+\.?(\d*))(°?) ?([a-z]*) ?")


def _angle(a, b):
    return math.atan2((a ^ b).magnitude(), a.dot(b).s)


FUNCTIONS = {
    "sin": lambda x: math.sin(x.s),
    "cos": lambda x: math.cos(x.s),
    "exp": Multivector.exp,
    "log": lambda x: x.log().grade(2),
    # These are for the tests' own formulas, which say what a line of prose means.
    "angle": _angle,
    "turn": lambda x: 2 * math.atan2(x.grade(2).magnitude(), x.s),
    "apart": lambda x: 2 * math.atan2(x.grade(2).magnitude(), abs(x.s)),
    "dual": Multivector.dual,
}


def rows_of(page):
    """The (name, value) lines, sliders first."""
    rows = [(slider.label, slider.format.format(slider.value).replace("-", "−")) for slider in page._sliders]
    rows += [row for row in page.readout() if isinstance(row, tuple)]
    return [tuple(" ".join(plain(text).split()) for text in row) for row in rows]


def read_value(text):
    """The terms of a value such as '0.5 − 0.1 xy', each with half of its last digit; or None for prose."""
    if TERM.sub("", text) or not text:
        return None
    terms = []
    for sign, number, decimals, degrees, unit in TERM.findall(text):
        size = (UNITS | QUATERNIONS | {"": SPACE.scalar(1)})[unit] * (math.pi / 180 if degrees else 1)
        terms.append((size * (-1 if sign == "−" else 1) * float(number), size * (0.5 / 10 ** len(decimals))))
    return terms


def evaluate(formula, values):
    """Products are written side by side; ∧, · and × bind tighter."""
    tokens = [*TOKEN.findall(formula), ""]

    def total(bar=False):
        result = SPACE.scalar(0) if tokens[0] == "−" else product(bar)
        while tokens[0] in ("+", "−"):
            result += (1 if tokens.pop(0) == "+" else -1) * product(bar)
        return result

    def product(bar):
        result = tight()
        while tokens[0] not in ("", "+", "−", ")", ",", *"|" * bar):
            result = result / tight() if tokens[0] == "/" and tokens.pop(0) else result * tight()
        return result

    def tight():
        result = factor()
        while tokens[0] in ("∧", "·", "×"):
            sign, other = tokens.pop(0), factor()
            if sign == "×":
                result = SPACE.vector(np.cross(result.to_vector(), other.to_vector()))
            else:
                result = result ^ other if sign == "∧" else result.dot(other)
        return result

    def bracketed():
        parts = [total()]
        while tokens.pop(0) == ",":
            parts.append(total())
        return parts

    def factor():
        token = tokens.pop(0)
        if token in FUNCTIONS:
            arguments = bracketed() if tokens[0] == "(" and tokens.pop(0) else [factor()]
            result = SPACE.scalar(0) + FUNCTIONS[token](*arguments)
        elif token == "(":
            (result,) = bracketed()
        elif token == "|":
            result = SPACE.scalar(total(bar=True).magnitude())
            tokens.pop(0)
        else:
            result = SPACE.scalar(int(token)) if token.isdigit() else values[token]
        while tokens[0] in ("~", "⁻¹"):
            result = ~result if tokens.pop(0) == "~" else result.inverse()
        return result

    result = total()
    assert tokens == [""], formula
    return result


def check_formula(formula, shown, known):
    """It must give the value shown, as nearly as the rounding of all that is shown allows."""
    given = {name: known[name] for name in TOKEN.findall(formula) if name in known}
    values = QUATERNIONS | UNITS | {name: sum(term for term, _ in terms) for name, terms in given.items()}
    result = evaluate(formula, values)
    slack = sum(np.abs(half) for _, half in shown) + 1e-9
    for name, terms in given.items():
        for _, half in terms:
            moved = [evaluate(formula, values | {name: values[name] + half * side}) for side in (1, -1)]
            slack += 1.2 * np.abs(np.array(moved) - np.array(result)).max(axis=0)
    expected = sum(term for term, _ in shown)
    assert (np.abs(result - expected) <= slack).all(), f"{formula} is {result:.3f}, not {expected:.3f}"


def check_panel(page, meanings):
    """Check each line that is a formula, or prose with a formula in `meanings`. Returns how many there were.

    A lone letter is a given. Any other line of numbers must be in `meanings`, if only as None.
    """
    known, claims = {}, []
    for name, text in rows_of(page):
        meaning = meanings.get(name, name)
        if meaning is None or (shown := read_value(text)) is None:
            continue
        for side in meaning.split(" = "):
            if len(TOKEN.findall(side)) == 1 and side not in known:
                known[side] = shown
            else:
                claims.append((side, shown))
    for formula, shown in claims:
        check_formula(formula, shown, known)
    return len(claims)

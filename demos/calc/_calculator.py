"""The table of words, and running one."""

import difflib
import inspect
import math
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass

from . import _arithmetic as maths
from . import _printing as text
from ._stack import Stack
from ._values import Value, to_number

NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(d|deg)?", re.ASCII)


class WordError(Exception):
    """A word could not be run. The stack is as it was before that word."""


class Calculator:
    def __init__(self) -> None:
        self.stack = Stack()
        self.basis = text.BASES[0]

    def run(self, word: str) -> None:
        if number := NUMBER.fullmatch(word):
            action = _pushing(math.radians(float(number[1])) if number[2] else float(number[1]))
        elif word in WORDS:
            action = WORDS[word].action
        else:
            guesses = difflib.get_close_matches(word.lower(), WORDS, n=1, cutoff=0.7)
            hint = f"did you mean {guesses[0]!r}?" if guesses else "'listops' lists the words"
            raise WordError(f"unknown word {word!r}; {hint}")
        before = self.stack.checkpoint()
        try:
            action(self)
        except (ValueError, ArithmeticError, KeyboardInterrupt) as error:
            self.stack.restore(before)
            if isinstance(error, KeyboardInterrupt):
                raise
            causes = {OverflowError: "the result is too large", ZeroDivisionError: "division by zero"}
            raise WordError(f"{word!r}: {causes.get(type(error), error)}") from None  # type: ignore[arg-type]

    def listing(self) -> list[str]:
        """The stack as text, bottom first."""
        return ["[" if item is None else text.compact(item, self.basis) for item in self.stack.items]


Action = Callable[[Calculator], None]


@dataclass(frozen=True)
class Word:
    takes: str
    summary: str
    action: Action


def _computing(function: Callable[..., Value]) -> Action:
    """Pop a value for each of the function's parameters, and push its result."""
    count = len(inspect.signature(function).parameters)

    def action(calculator: Calculator) -> None:
        result = function(*calculator.stack.take(count))
        if isinstance(result, float) and not math.isfinite(result):
            raise OverflowError
        calculator.stack.items.append(result)

    return action


def _pushing(number: float) -> Action:
    def action(calculator: Calculator) -> None:
        if not math.isfinite(number):
            raise OverflowError
        calculator.stack.items.append(number)

    return action


def _on_number(function: Callable[[float], float]) -> Action:
    def compute(value: Value) -> float:
        number = to_number(value)
        try:
            return function(number)
        except (ValueError, ZeroDivisionError):
            raise ValueError(f"is not defined for {number:g}") from None

    return _computing(compute)


def _on_stack(method: Callable[[Stack], None]) -> Action:
    return lambda calculator: method(calculator.stack)


def _printing(function: Callable[[Value], str]) -> Action:
    return lambda calculator: print(function(*calculator.stack.take(1)))


def _printing_in_basis(function: Callable[[Value, str], str]) -> Action:
    return lambda calculator: print(function(calculator.stack.take(1)[0], calculator.basis))


def _vrml(calculator: Calculator) -> None:
    stack = calculator.stack
    if len(stack.items) >= 2 and not isinstance(stack.items[-2], float):
        axis, angle = stack.take(2)
    else:
        *parts, angle = stack.take(4)
        axis = tuple(map(to_number, parts))
    stack.items.append(maths.vrml(axis, angle))


def _setbasis(calculator: Calculator) -> None:
    choice = to_number(*calculator.stack.take(1))
    if choice not in (0, 1):
        raise ValueError(f"takes 0 for abcdef or 1 for xyzabc, not {choice:g}")
    calculator.basis = text.BASES[int(choice)]


def _dump(calculator: Calculator) -> None:
    print("\n".join(calculator.listing()) or "(the stack is empty)")


def describe_words() -> str:
    lines = []
    for title, words in SECTIONS.items():
        lines += [
            "",
            title,
            *(f"  {f'{word.takes} {name}'.strip():<22}{word.summary}" for name, word in words.items()),
        ]
    lines += ["", "Functions of one number, with angles in radians", f"  {' '.join(FUNCTIONS)}"]
    return "\n".join(lines[1:])


FUNCTIONS: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan")},
    "sec": lambda x: 1 / math.cos(x),
    "csc": lambda x: 1 / math.sin(x),
    "cot": lambda x: 1 / math.tan(x),
    **{name: getattr(math, name) for name in ("sinh", "cosh", "tanh", "asin", "acos", "atan")},
    **{name: getattr(math, name) for name in ("asinh", "acosh", "atanh", "log2", "log10")},
}

SECTIONS = {
    "The stack": {
        "pop": Word("A", "drop the top item", _on_stack(Stack.pop)),
        "dup": Word("A", "copy the top item", _on_stack(Stack.dup)),
        "exch": Word("A B", "swap the top two items", _on_stack(Stack.exch)),
        "dump": Word("", "print the stack, top last, and keep it", _dump),
        "help": Word("", "print this table", lambda _: print(describe_words())),
        "listops": Word("", "print every word", lambda _: print(textwrap.fill(" ".join(sorted(WORDS)), 78))),
    },
    "Building": {
        "[": Word("", "begin a vector", _on_stack(Stack.open_vector)),
        "]": Word("", "end a vector", _on_stack(Stack.close_vector)),
        "unpack": Word("A", "push the components of a vector or multivector", _on_stack(Stack.unpack)),
        "pi": Word("", "3.14159...", _computing(lambda: math.pi)),
        "deg": Word("x", "degrees to radians; also 90° and 90d", _on_number(math.radians)),
        "vrml": Word("x y z angle", "the rotor cos + B sin; the axis may be a vector", _vrml),
        "dimset": Word("A N", "A in N dimensions, projected if they are fewer", _computing(maths.dimset)),
        "unbave": Word("N", "the last basis vector of N dimensions", _computing(maths.unbave)),
        "ups": Word("N", "the unit pseudoscalar of N dimensions", _computing(maths.ups)),
        "cliff": Word("V", "2^n numbers as a multivector: 1 a b ab c ...", _computing(maths.cliff)),
    },
    "Algebra": {
        "add": Word("A B", "A + B", _computing(maths.add)),
        "sub": Word("A B", "A - B", _computing(maths.sub)),
        "neg": Word("A", "-A", _computing(maths.neg)),
        "mul": Word("A B", "the geometric product; of rotors, A and then B", _computing(maths.mul)),
        "cmul": Word("A B", "the same, but always a multivector", _computing(maths.cmul)),
        "div": Word("A B", "A times the inverse of B", _computing(maths.div)),
        "dot": Word("A B", "the inner product", _computing(maths.dot)),
        "wedge": Word("A B", "the outer product", _computing(maths.wedge)),
        "cross": Word("A B", "the hodge of the wedge", _computing(maths.cross)),
        "codot": Word("A B", "the sum of the products of like components", _computing(maths.codot)),
        "rev": Word("A", "the reverse, A~", _computing(maths.rev)),
        "hodge": Word("A", "the Hodge dual; also §", _computing(maths.hodge)),
        "gradesel": Word("A k", "the part of grade k", _computing(maths.gradesel)),
        "gorm": Word("A", "the scalar part of A~ A", _computing(maths.gorm)),
        "norm": Word("A", "the square root of the gorm", _computing(maths.norm)),
        "normalize": Word("A", "A divided by its norm", _computing(maths.normalize)),
        "rangle": Word("R", "the rotor's angle, which is half of the turn", _computing(maths.rangle)),
        "pow": Word("A t", "A to the power t", _computing(maths.power)),
        "sqrt": Word("A", "A to the power 1/2", _computing(maths.sqrt)),
        "exp": Word("A", "the exponential of a number or multivector", _computing(maths.exp)),
        "ln": Word("A", "the logarithm of a number or rotor", _computing(maths.ln)),
        "crank": Word("R V", "R~ V R", _computing(maths.crank)),
        "atan2": Word(
            "y x",
            "the angle of the point (x, y)",
            _computing(lambda y, x: math.atan2(to_number(y), to_number(x))),
        ),
    },
    "Printing, which pops": {
        "@": Word("A", "in compact form", _printing_in_basis(text.compact)),
        "@v": Word("R", "as an axis and an angle", _printing(text.axis_and_angle)),
        "@m": Word("R", "as a matrix for column vectors", _printing(text.matrix)),
        "@a": Word("x", "as radians and degrees", _printing(text.angle)),
        "@x": Word("A", "one grade to a line", _printing_in_basis(text.by_grade)),
        "setbasis": Word("n", "call the basis abcdef (0) or xyzabc (1)", _setbasis),
    },
}

WORDS: dict[str, Word] = {name: word for words in SECTIONS.values() for name, word in words.items()}
WORDS |= {name: Word("x", "", _on_number(function)) for name, function in FUNCTIONS.items()}
WORDS |= {"°": WORDS["deg"], "§": WORDS["hodge"], "clif": WORDS["cliff"]}

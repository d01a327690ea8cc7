"""The stack, and the words that work on it directly."""

from rotorkit.nd import Multivector

from ._values import MAX_DIMENSION, Value, binary_blade_names, to_number

# No word reaches deeper than `]` does, round the coefficients of the largest multivector.
_DEEPEST_REACH = (1 << MAX_DIMENSION) + 1
Checkpoint = tuple[int, list[Value | None]]


class Stack:
    def __init__(self) -> None:
        self.items: list[Value | None] = []  # None is the mark that an open bracket leaves

    def checkpoint(self) -> Checkpoint:
        """Enough to undo one word, at a cost that does not grow with the stack."""
        start = max(len(self.items) - _DEEPEST_REACH, 0)
        return start, self.items[start:]

    def restore(self, checkpoint: Checkpoint) -> None:
        start, top = checkpoint
        self.items[start:] = top

    def take(self, count: int) -> list[Value]:
        """Pop so many values, and give them in the order in which they were pushed."""
        values = [item for item in self._top(count) if item is not None]
        if len(values) < count:
            raise ValueError(f"needs {_items(count)}, but meets an open [")
        del self.items[len(self.items) - count :]
        return values

    def pop(self) -> None:
        self._top(1)
        self.items.pop()

    def dup(self) -> None:
        self.items += self.take(1) * 2

    def exch(self) -> None:
        self.items[-2:] = reversed(self._top(2))

    def open_vector(self) -> None:
        self.items.append(None)

    def close_vector(self) -> None:
        count = next((depth for depth, item in enumerate(reversed(self.items)) if item is None), None)
        if count is None:
            raise ValueError("has no [ to match")
        if count == 0:
            raise ValueError("a vector needs at least one number")
        # A longer list is allowed only as the coefficients that `cliff` takes.
        if count > MAX_DIMENSION and (count.bit_count() > 1 or count > 1 << MAX_DIMENSION):
            raise ValueError(f"too many dimensions: {count}, where the most is {MAX_DIMENSION}")
        vector = tuple(map(to_number, self.take(count)))
        self.items[-1] = vector

    def unpack(self) -> None:
        (value,) = self.take(1)
        if isinstance(value, Multivector):
            self.items += [value[name] for name in binary_blade_names(value.algebra)]
        else:
            self.items += value if isinstance(value, tuple) else [value]

    def _top(self, count: int) -> list[Value | None]:
        if len(self.items) < count:
            held = f"holds only {len(self.items)}" if self.items else "is empty"
            raise ValueError(f"needs {_items(count)}, but the stack {held}")
        return self.items[len(self.items) - count :]


def _items(count: int) -> str:
    return "1 item" if count == 1 else f"{count} items"

"""How much a file may ask for."""

from dataclasses import dataclass, fields

from .._core._checks import whole_number
from .._core._saving import Saved
from ._errors import LimitError


@dataclass(frozen=True, kw_only=True)
class Limits(Saved):
    """The most that `load` accepts. Each is checked before the memory for it is taken.

    `file_bytes` holds for the file and for each file that it names. `accessor_elements` is the number of
    vertices, indices or keys in one accessor. `nodes` counts those of instanced meshes too.
    `decoded_bytes` bounds the memory that the load takes at its peak, decoders included.
    """

    __module__ = "rotorkit.gltf"
    _VALUES = ("file_bytes", "nodes", "accessor_elements", "image_pixels", "decoded_bytes")

    file_bytes: int = 2 * 2**30
    nodes: int = 1_000_000
    accessor_elements: int = 50_000_000
    image_pixels: int = 16_384**2
    decoded_bytes: int = 8 * 2**30

    def __post_init__(self) -> None:
        for limit in fields(self):
            whole_number(limit.name, getattr(self, limit.name), 0)


class Budget:
    """Holds one load to its limits."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._spent = 0

    def check(self, limit: str, amount: int) -> None:
        most = getattr(self._limits, limit)
        if amount > most:
            what = limit.replace("_", " ")
            raise LimitError(f"{amount:,} {what} is over the limit of {most:,} (Limits.{limit})")

    def spend(self, size: int, passing: int = 0) -> None:
        """Call it before the memory is taken. `passing` is for what is freed again before the next call.

        Nothing is ever paid back, so the sum bounds the work as well as the memory.
        """
        self.check("decoded_bytes", self._spent + size + passing)
        self._spent += size

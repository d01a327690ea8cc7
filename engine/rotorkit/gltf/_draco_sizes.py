"""What a Draco stream will unpack to, read from the stream before the decoder takes memory for it.

The decoder has no limits of its own, and follows the stream's counts whatever the accessors say.
The layout is that of the Draco bitstream specification.
"""

import contextlib

import numpy as np

from ._errors import GltfError

HAS_METADATA = 0x8000
STANDARD_TRAVERSAL, VALENCE_TRAVERSAL, VALENCE_CONTEXTS = 0, 2, 6
WIDE_TYPES = (7, 8, 10)  # Of 64 bits. The others are unpacked through 32.
TAG_PRECISION = 4096


class DracoSizes:
    """`faces` is exact. `points` is an upper bound, since seams split vertices."""

    def __init__(self, data: memoryview) -> None:
        self._data, self._at = data, 5
        if bytes(data[:5]) != b"DRACO":
            raise GltfError("it is not Draco data")
        try:
            self._version = (self._byte(), self._byte())
            self._is_mesh, self._is_sequential = self._byte() == 1, self._byte() == 0
            if self._fixed(2) & HAS_METADATA:
                self._skip_metadata()
            self._read_counts()
        except IndexError:
            raise GltfError("its Draco data is cut off") from None

    def components(self) -> int | None:
        """How many 32-bit numbers a point has; None for a damaged stream, or one older than glTF allows."""
        if self._is_mesh and self._version != (2, 2):
            return None
        with contextlib.suppress(IndexError):
            if self._is_mesh and self._is_sequential:
                self._skip_indices()
            elif self._is_mesh:
                self._skip_traversal()
            return self._read_components()
        return None

    def _read_counts(self) -> None:
        self.seams = 0
        if not self._is_mesh:
            self.faces, self.points = 0, self._fixed(4)
        elif self._is_sequential:
            self.faces, self.points = self._count(since=(2, 2)), self._count(since=(2, 2))
        else:
            self._traversal = self._byte()
            if self._version < (2, 2):
                self._count()
            vertices, self.faces, self.seams = self._count(), self._count(), self._byte()
            self._count()
            splits = self._count()
            self.points = max(vertices + splits, 3 * self.faces if self.seams else 0)

    def _read_components(self) -> int:
        decoders, total = self._byte(), 0
        if self._is_mesh and not self._is_sequential:
            self._at += 3 * decoders
        for _ in range(decoders):
            attributes = self._varint()
            for _ in range(attributes):
                kind, width = self._data[self._at + 1], self._data[self._at + 2]
                self._at += 4
                total += max(width, 1) * (2 if kind in WIDE_TYPES else 1)
                self._varint()
            if self._is_mesh or self._is_sequential:
                self._at += attributes
        return total

    def _skip_metadata(self) -> None:
        for number in reversed(range(self._varint() + 1)):  # That of attributes, then the geometry's own.
            if number:
                self._varint()
            nested = self._skip_entries()
            while nested:
                self._skip(self._byte())
                nested += self._skip_entries() - 1

    def _skip_entries(self) -> int:
        for _ in range(self._varint()):
            self._skip(self._byte())
            self._skip(self._varint())
        return self._varint()

    def _skip_indices(self) -> None:
        corners = 3 * self.faces
        if self._byte() == 0:
            self._skip_symbols(corners)
        elif 2**16 <= self.points < 2**21:
            self._skip_varints(corners)
        else:
            self._skip(corners * (1 if self.points < 2**8 else 2 if self.points < 2**16 else 4))

    def _skip_traversal(self) -> None:
        splits = self._varint()
        self._skip_varints(2 * splits)
        self._skip((splits + 7) // 8)
        if self._traversal != VALENCE_TRAVERSAL:
            self._skip(self._varint())
        for _ in range(1 + self.seams):
            self._skip(1)
            self._skip(self._varint())
        if self._traversal == VALENCE_TRAVERSAL:
            for _ in range(VALENCE_CONTEXTS):
                if (count := self._varint()) > self.faces:
                    raise IndexError
                self._skip_symbols(count)
        elif self._traversal != STANDARD_TRAVERSAL:
            self._skip(5)
            self._skip(self._varint())

    def _skip_symbols(self, count: int) -> None:
        if not count:
            return
        is_tagged = self._byte() == 0
        self._skip(0 if is_tagged else 1)
        shares: dict[int, int] = {}
        symbol, symbols = 0, self._varint()
        while symbol < symbols:
            rest, extra_bytes = divmod(self._byte(), 4)
            if extra_bytes == 3:  # A run of symbols that never occur.
                symbol += rest
            elif is_tagged and symbol <= 32:
                shares[symbol] = rest | self._fixed(extra_bytes) << 6
            else:
                self._at += extra_bytes
            symbol += 1
        size = self._varint()
        self._skip(size)
        if is_tagged:
            self._skip((_sum_of_tags(self._data[self._at - size : self._at], shares, count) + 7) // 8)

    def _skip_varints(self, count: int) -> None:
        if count:
            ahead = np.frombuffer(self._data[self._at : self._at + 5 * count], np.uint8)
            self._skip(int(np.flatnonzero(ahead < 128)[count - 1]) + 1)

    def _skip(self, size: int) -> None:
        self._at += size
        if self._at > len(self._data):
            raise IndexError

    def _byte(self) -> int:
        self._at += 1
        return self._data[self._at - 1]

    def _fixed(self, size: int) -> int:
        self._skip(size)
        return int.from_bytes(self._data[self._at - size : self._at], "little")

    def _varint(self) -> int:
        value = 0
        for shift in range(0, 70, 7):
            byte = self._data[self._at]
            self._at += 1
            value |= (byte & 127) << shift
            if byte < 128:
                return value & 0xFFFF_FFFF
        raise IndexError

    def _count(self, since: tuple[int, int] = (2, 0)) -> int:
        return self._varint() if self._version >= since else self._fixed(4)


def _sum_of_tags(coded: memoryview, shares: dict[int, int], count: int) -> int:
    """Tags, coded by rANS, are the bit lengths of the values that follow. Nothing else gives their size."""
    if sum(shares.values()) != TAG_PRECISION:
        raise IndexError
    slots = [(tag, share, place) for tag, share in shares.items() for place in range(share)]
    unread = len(coded) - 1 - (coded[-1] >> 6)
    state = 4 * TAG_PRECISION + int.from_bytes(coded[unread:], "little") % 2 ** (
        8 * (len(coded) - unread) - 2
    )
    total = 0
    for _ in range(count):
        while state < 4 * TAG_PRECISION and unread > 0:
            unread -= 1
            state = state << 8 | coded[unread]
        tag, share, place = slots[state % TAG_PRECISION]
        state = state // TAG_PRECISION * share + place
        total += tag
    return total

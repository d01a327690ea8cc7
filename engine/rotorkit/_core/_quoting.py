"""Text that may have come from a file, made safe for a terminal and short enough to read."""

from collections.abc import Sequence

LONGEST = 80


def quoted(text: str, longest: int = LONGEST) -> str:
    """In quotes, with control characters escaped. Of a long text, the start and the end."""
    return _cut(repr(_cut(text, longest)), 2 * longest)


def listed(texts: Sequence[str], most: int = 3) -> str:
    """The first few, quoted, and how many more there are."""
    rest = len(texts) - most
    return ", ".join(map(quoted, texts[:most])) + (f" and {rest:,} more" if rest > 0 else "")


def printable(text: str, longest: int = 3 * LONGEST) -> str:
    """Without quotes: for a path, or another library's message that may repeat a file's words."""
    letters = (each if each.isprintable() else repr(each)[1:-1] for each in _cut(text, longest))
    return _cut("".join(letters), 2 * longest)


def _cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest // 2]}...{text[3 - longest // 2 :]}"

"""Reads the imports of Python and Cython files, wherever in the file they stand."""

import importlib.util
import re


def imports_in(path, package):
    """The absolute names that a file imports."""
    pattern = r"^\s*(?:from\s+([\w.]+)\s+c?import\s+(\([^)]*\)|.*)|c?import\s+([\w.]+))"
    for origin, names, plain in re.findall(pattern, path.read_text(encoding="utf-8"), re.MULTILINE):
        if plain:
            yield plain
        else:
            base = importlib.util.resolve_name(origin, package)
            yield from (f"{base}.{name}" for name in re.findall(r"(?:^|[,(])\s*(\w+)", names.split("#")[0]))

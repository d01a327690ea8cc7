"""`rotorkit view FILE`: shows a glTF file and plays its clips."""

import argparse
import sys
from functools import partial
from pathlib import Path

from rotorkit.app import Demo, run

from ._files import OpenedFile, label, measure, open_file
from ._opening import Opening, wait_in_terminal
from ._page import Viewer
from ._tree import format_model

__all__ = ["add_arguments", "main"]

MOST_CHOICES = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add FILE, --clip, --clips-from, --scene and --tree."""
    parser.add_argument("file", type=Path, metavar="FILE", help="a glTF 2.0 file, .gltf or .glb")
    parser.add_argument(
        "--clip",
        metavar="NAME",
        help="the clip to play, by name or index (default: the first, or all at once if they can be)",
    )
    parser.add_argument(
        "--clips-from", type=Path, metavar="FILE", help="play another file's clips, retargeted if need be"
    )
    parser.add_argument(
        "--scene", metavar="NAME", help="which of the file's scenes to show, by name or index"
    )
    parser.add_argument("--tree", action="store_true", help="print the hierarchy and clips; needs no OpenGL")


def main(options: argparse.Namespace) -> int:
    """Show the file, or print its tree. Returns the exit status."""
    try:
        work = partial(open_file, options.file, options.clips_from, options.scene)
        file = wait_in_terminal(Opening(options.file, work))
        clip = _find_clip(file, options.clip)
        box = None if options.tree else measure(file, clip)
    except ValueError as error:
        print(f"rotorkit: {' '.join(str(error).splitlines())}", file=sys.stderr)
        return 1
    for note in file.notes:
        print(f"rotorkit: warning: {note}", file=sys.stderr)
    if box is None:
        encoding = sys.stdout.encoding or "utf-8"  # Names may be in a script that the terminal lacks.
        print(format_model(file.model, file.clips).encode(encoding, "backslashreplace").decode(encoding))
        return 0
    return run(Demo("view", [partial(Viewer, file=file, clip=clip, box=box)]), options)


def _find_clip(file: OpenedFile, wanted: str | None) -> int:
    """A name comes before an index, since a clip may be called "2"."""
    if wanted is None:
        return file.first
    names = [animation.name for animation in file.animations]
    indices, lower_case = [str(index) for index in range(len(names))], [name.lower() for name in names]
    for word, spellings in ((wanted, names), (wanted, indices), (wanted.lower(), lower_case)):
        if word in spellings:
            return spellings.index(word)
    if not names:
        raise ValueError("this file has no clips; leave out --clip")
    choices = ", ".join(f"{index} {label(name)!r}" for index, name in enumerate(names[:MOST_CHOICES]))
    choices += ", and others that --tree lists" * (len(names) > MOST_CHOICES)
    raise ValueError(f"there is no clip {wanted!r}; give --clip the name or index of one of: {choices}")

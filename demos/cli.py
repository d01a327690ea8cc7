"""The `rotorkit` command. A demo's module is imported only when it is wanted."""

import argparse
import difflib
import os
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rotorkit.app import Demo

# After the arm, these are the course, in its order.
# Each is a module with a `DEMO`. One that has options has `add_arguments(parser)` and `make_demo(options)`.
DEMOS = {
    "arm": "a robot arm whose shoulder carries the elbow's plane",
    "product": "start here: from a turn in a plane to the product of vectors",
    "reflect": "from the wedge product, through two mirrors, to the rotor",
    "compose": "rotors as arcs on a sphere, and flight without gimbal lock",
    "orbit": "a drag becomes a rotor, a rotor a matrix; and slerp",
    "belt": "why one full turn is -1 and two are +1",
    "julia": "Julia sets from real vectors, with no complex numbers",
    "julia3d": "the same formula in three dimensions",
    "swarm": "100,000 nested, moving nodes",
    "arena": "a game: fifty fighters on hills, with everything at once",
    "tesseract": "a four-dimensional cube, turning in two planes at once",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these words, or with the command line's. Returns the exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        status = _dispatch(words)
        sys.stdout.flush()
    except SystemExit as stop:  # argparse's way to end, after --help or a mistake
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `rotorkit view --tree FILE | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["calc"]:  # its words may look like options, so argparse must not see them
        return int(_module("calc").main(words[1:]))
    from rotorkit.app import run

    if words and words[0] in DEMOS:
        words = ["demo", *words]
    options = _parser(words).parse_args(words)
    if "version" in options:
        print("rotorkit", import_module("importlib.metadata").version("rotorkit"))  # slow to import
        return 0
    if options.command == "view":
        return int(_module("view").main(options))
    if options.command == "demo" and options.name is None:
        if not vars(options).keys() <= {"command", "name"}:
            raise SystemExit("rotorkit: name the demo, as in 'rotorkit demo arm'; 'rotorkit demo' lists them")
        print(_listing())
        return 0
    name = options.name if options.command else "arm"
    tour = {each: partial(_load, each, options if each == name else None) for each in DEMOS}
    return run(tour[name](), options, tour=tour)


def _parser(words: list[str]) -> argparse.ArgumentParser:
    from rotorkit.app import Parser, add_options

    parser = Parser(
        prog="rotorkit",
        description="Demos, a model viewer and a calculator for rotors. With no command, the arm demo.",
    )
    parser.add_argument("--version", action="store_true", default=argparse.SUPPRESS, help="show the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    demo = commands.add_parser(
        "demo",
        help="run a demo, or list them",
        epilog=_listing(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    demo.add_argument("name", nargs="?", type=_demo_name, metavar="NAME", help="without it, the list")
    view = commands.add_parser("view", help="show a .gltf or .glb file")
    commands.add_parser("calc", help="a calculator for rotations")
    for each in (parser, demo, view):
        add_options(each)

    if "view" in words:
        _module("view").add_arguments(view)
    named = next((word for word in words if word in DEMOS), None)
    if named is not None and hasattr(_module(named), "add_arguments"):
        _module(named).add_arguments(demo)
    return parser


def _demo_name(word: str) -> str:
    if word not in DEMOS:
        close = difflib.get_close_matches(word.lower(), DEMOS, n=1)
        remedy = f"did you mean {close[0]}? " if close else ""
        raise argparse.ArgumentTypeError(
            f"there is no demo {word!r}; {remedy}the demos are {', '.join(DEMOS)}"
        )
    return word


def _listing() -> str:
    rows = [f"  {name:<11}{summary}" for name, summary in DEMOS.items()]
    return "\n".join(
        [
            "Run one with 'rotorkit demo NAME'; Tab then moves between them, in the order of a course.",
            "",
            *rows,
        ]
    )


def _load(name: str, options: argparse.Namespace | None) -> "Demo":
    module = _module(name)
    demo: Demo = module.make_demo(options) if options and hasattr(module, "make_demo") else module.DEMO
    return demo


def _module(name: str) -> ModuleType:
    return import_module(f".{name}", __package__)

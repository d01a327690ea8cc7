"""A small third-person game, on the public API alone."""

import argparse
from functools import partial

from rotorkit.app import Demo

from ..swarm import count_up_to
from ._page import COUNT, Arena

MOST = 20_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--count", type=count_up_to(MOST), default=COUNT, help=f"enemies (default: {COUNT})")


def make_demo(options: argparse.Namespace) -> Demo:
    return Demo("arena", [partial(Arena, count=options.count)])


DEMO = Demo("arena", [Arena])

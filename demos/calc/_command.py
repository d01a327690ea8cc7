"""The command line, scripts and the prompt."""

import codecs
import contextlib
import importlib
import io
import os
import re
import sys
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ._calculator import Calculator, WordError, describe_words
from ._reading import decode, lines_of, words_of

USAGE = """\
usage: rotorkit calc [-h] [-v] [-pre FILE]... [-i FILE]... [--] [WORD...]

A reverse-Polish calculator for Clifford algebra in up to 8 Euclidean dimensions.
With no words and no -i, it reads standard input, or prompts at a terminal.

  -i FILE     run a script; - is standard input
  -pre FILE   run a script before everything else
  --          with no word after it, read standard input here
  -v          show the stack after every word, on standard error
  -h          print this help

example: rotorkit calc 1 0 0 90d vrml 0 0 1 90d vrml mul "@v"
"""
OPTIONS = ("-h", "--help", "-v", "-i", "-pre", "--")
STANDARD_INPUT = "-"

Source = str | list[str]  # a file's name, or words from the command line


class InputError(Exception):
    """A mistake of the user's, worded for them."""


@dataclass
class Plan:
    preludes: list[str] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    verbose: bool = False
    wants_help: bool = False


def main(argv: Sequence[str]) -> int:
    """Run the calculator on the words and options that follow `rotorkit calc`; return the exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Lines come out in step with errors, and a terminal that lacks ° or § still gets the numbers.
        # ASCII is what a locale that was never set up reports, and UTF-8 is the better guess there.
        encoding = "utf-8" if codecs.lookup(sys.stdout.encoding).name == "ascii" else sys.stdout.encoding
        sys.stdout.reconfigure(encoding=encoding, errors="replace", line_buffering=True)
    try:
        plan = _parse(argv)
        if plan.wants_help:
            print(f"{USAGE}\n{describe_words()}")
            return 0
        calculator = Calculator()
        for source in [*plan.preludes, *(plan.sources or [STANDARD_INPUT])]:
            _run_source(calculator, source, plan.verbose)
    except InputError as error:
        print(f"rotorkit calc: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has had enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return 0


def _parse(argv: Sequence[str]) -> Plan:
    """Not argparse, which would take words such as -1e3 for options, and `--` for nothing."""
    plan, rest = Plan(), deque(argv)
    while rest:
        argument = rest.popleft()
        if argument in ("-h", "--help"):
            plan.wants_help = True
        elif argument == "-v":
            plan.verbose = True
        elif argument in ("-i", "-pre"):
            if not rest:
                raise InputError(f"{argument} needs the name of a file")
            (plan.sources if argument == "-i" else plan.preludes).append(rest.popleft())
        elif argument == "--":
            if not rest or rest[0] in OPTIONS:
                plan.sources.append(STANDARD_INPUT)
        elif re.match(r"--?[a-zA-Z]", argument):
            raise InputError(f"unknown option {argument!r}; -h lists the options")
        elif plan.sources and isinstance(plan.sources[-1], list):
            plan.sources[-1].append(argument)
        else:
            plan.sources.append([argument])
    return plan


def _run_source(calculator: Calculator, source: Source, verbose: bool) -> None:
    if isinstance(source, list):
        text = " ".join(decode(os.fsencode(word)) for word in source)
        _run_lines(calculator, "arguments", text.splitlines(), verbose)
    elif source != STANDARD_INPUT:
        try:
            data = Path(source).read_bytes()
        except OSError as error:
            raise InputError(f"cannot read {source}: {error.strerror}") from None
        _run_lines(calculator, source, lines_of(io.BytesIO(data)), verbose)
    elif sys.stdin is None:
        raise InputError("there is no standard input; give words, or a script with -i")
    elif sys.stdin.isatty():
        _prompt(calculator, verbose)
    else:
        lines = lines_of(sys.stdin.buffer) if hasattr(sys.stdin, "buffer") else sys.stdin
        _run_lines(calculator, "standard input", lines, verbose)


def _run_lines(
    calculator: Calculator, name: str, lines: Iterable[str], verbose: bool, first: int = 1
) -> None:
    for number, line in enumerate(lines, first):
        for word in words_of(line):
            try:
                calculator.run(word)
            except WordError as error:
                raise InputError(f"{name}, line {number}: {error}") from None
            if verbose:
                print(f"{word:<10} {' | '.join(calculator.listing())}", file=sys.stderr)


def _prompt(calculator: Calculator, verbose: bool) -> None:
    with contextlib.suppress(ImportError):  # Windows has no readline, but its console keeps a history
        importlib.import_module("readline")
    print(f"Type 'help' for the words, and {'Ctrl-Z, Enter' if os.name == 'nt' else 'Ctrl-D'} to leave.")
    number = 0
    while True:
        try:
            line = decode(os.fsencode(input("calc> ")))
            number += 1
            _run_lines(calculator, "prompt", [line], verbose, number)
        except InputError as error:
            print(error, file=sys.stderr)
        except UnicodeError:
            print(
                "that line is not in the terminal's encoding; deg and hodge need no symbols", file=sys.stderr
            )
        except KeyboardInterrupt:
            print()
        except EOFError:
            print()
            return

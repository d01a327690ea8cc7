"""Loading on a thread of its own, so that the window, or the terminal, can show how far it has come."""

import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

from ._files import label

Result = TypeVar("Result")
QUIET_SECONDS, REPORT_SECONDS = 1.0, 0.2
_one_at_a_time = threading.Lock()  # Catching a load's warnings changes the whole process.


class _Abandoned(Exception):
    pass


class Opening(Generic[Result]):
    """Runs `work`, which is given a function to tell the fraction that it has done."""

    def __init__(self, path: Path, work: Callable[[Callable[[float], None]], Result]) -> None:
        self.name = label(path.name)
        self._fraction, self._is_wanted = 0.0, True
        self._outcome: Result | Exception = _Abandoned()
        self._done = threading.Event()
        threading.Thread(target=self._run, args=(work,)).start()

    @property
    def status(self) -> str:
        return f"Opening {self.name}: {min(self._fraction, 0.99):.0%}"

    def wait(self, seconds: float) -> bool:
        """Whether it is done, after so long at most."""
        return self._done.wait(seconds)

    def result(self) -> Result:
        """Raises what the work raised."""
        self._done.wait()
        if isinstance(self._outcome, Exception):
            raise self._outcome
        return self._outcome

    def abandon(self) -> None:
        self._is_wanted = False

    def _run(self, work: Callable[[Callable[[float], None]], Result]) -> None:
        try:
            with _one_at_a_time:
                self._outcome = work(self._note)
        except Exception as error:
            self._outcome = error
        finally:
            self._done.set()

    def _note(self, fraction: float) -> None:
        if not self._is_wanted or not threading.main_thread().is_alive():
            raise _Abandoned
        self._fraction = fraction


def wait_in_terminal(opening: Opening[Result]) -> Result:
    """A terminal gets one line that changes, and a log a single line."""
    shown, on_terminal = "", sys.stderr.isatty()
    try:
        while not opening.wait(REPORT_SECONDS if shown else QUIET_SECONDS):
            if on_terminal or not shown:
                shown = opening.status
                print(shown, end="\r" if on_terminal else "\n", file=sys.stderr, flush=True)
        return opening.result()
    finally:
        opening.abandon()  # After Ctrl-C.
        if shown and on_terminal:
            print(" " * len(shown), end="\r", file=sys.stderr, flush=True)

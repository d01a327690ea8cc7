"""From a demo and its options to a window or a file."""

import argparse
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

import moderngl

from ..render import GLError, offscreen_context
from ..render._window import NoDisplayError, Window
from ._app import App
from ._capture import OutputError, check_outputs, save_recording, save_screenshot, say
from ._options import RECORDING_SECONDS, Parser, add_options
from ._page import Demo

_DEFAULT_SIZE = (1280, 720)
_MOST_PIXELS = 40_000_000  # with four samples of colour and of depth, about 1.5 GB


def run(
    demo: Demo,
    options: argparse.Namespace | None = None,
    *,
    tour: Mapping[str, Callable[[], Demo]] | None = None,
) -> int:
    """Show a demo in a window, or write the files that the options ask for. Returns an exit status.

    `options` come from a parser that went through `add_options`; by default the command line is read.
    With no display, a picture is written instead. A machine with no OpenGL, or an output that cannot be
    written, gets one line on standard error. `tour` is as for `App`.
    """
    if not isinstance(demo, Demo):
        raise TypeError(f"demo must be a Demo, not {type(demo).__name__}")
    if options is None:
        parser = Parser()
        add_options(parser)
        options = parser.parse_args()
    try:
        _Launch(demo, options, tour).start()
    except (GLError, OutputError) as error:
        say(f"rotorkit: {' '.join(str(error).splitlines())}", sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


class _Launch:
    def __init__(
        self, demo: Demo, options: argparse.Namespace, tour: Mapping[str, Callable[[], Demo]] | None
    ) -> None:
        given = {name: value for name, value in vars(options).items() if value is not None}
        self.demo, self.tour = demo, tour
        self.screenshot: Path | None = given.get("screenshot")
        self.record: Path | None = given.get("record")
        self.size: tuple[int, int] = given.get("size", _DEFAULT_SIZE)
        self.time: float = given.get("time", RECORDING_SECONDS if self.record else 0.0)
        self.page: int = given.get("page", 1)

    def start(self) -> None:
        if self.page > len(self.demo.pages):
            last = len(self.demo.pages)
            raise OutputError(f"{self.demo.name} has no page {self.page}; the last is --page {last}")
        if self.size[0] * self.size[1] > _MOST_PIXELS:
            raise OutputError(f"a picture may have {_MOST_PIXELS:,} pixels at most; give a smaller --size")
        check_outputs(self.screenshot, self.record)
        if self.screenshot or self.record:
            self._write_files()
            return
        try:
            window = Window(self.size, f"rotorkit: {self.demo.name}")
        except NoDisplayError as error:
            offscreen_context()  # if there is no OpenGL either, that is the one thing to say
            say(f"No window: {error}. Drawing a picture instead.")
            self.screenshot = Path(f"rotorkit-{self.demo.name}.png")
            self._write_files()
            return
        try:
            app = self._open(window.ctx, window.size)
            app.update(self.time)
            window.run(app)
        finally:
            window.close()

    def _write_files(self) -> None:
        app = self._open(offscreen_context(), self.size)
        if self.record:
            save_recording(app, self.record, self.time)
        else:
            app.update(self.time)
        if self.screenshot:
            save_screenshot(app, self.screenshot)

    def _open(self, ctx: moderngl.Context, size: tuple[int, int]) -> App:
        side = ctx.info["GL_MAX_RENDERBUFFER_SIZE"]
        if max(size) > side:
            raise OutputError(f"this driver draws at most {side} pixels a side; give a smaller --size")
        return App(ctx, self.demo, size, page=self.page - 1, tour=self.tour)

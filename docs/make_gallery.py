"""Draws the pictures in docs/images, or in a folder that you name. It needs no display."""

import sys
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from rotorkit.app import App
from rotorkit.render import offscreen_context

SIZE = (1120, 630)
TILE = (400, 360)
FILM_SIZE, FILM_FRAMES, FRAME_MILLISECONDS = (640, 340), 50, 70
DIAGRAMS = ("product", "reflect", "compose", "orbit", "belt", "tesseract")  # these fit a palette
MOST_BYTES = 3_000_000


class Shot(NamedTuple):
    demo: str
    page: int = 1
    seconds: float = 0.0
    keys: tuple[str, ...] = ()


SHOTS = {
    "arm": Shot("arm"),
    "product-turn": Shot("product", 1),
    "product-area": Shot("product", 2),
    "product-product": Shot("product", 3),
    "product-twice": Shot("product", 4),
    "product-table": Shot("product", 5, 1.4),
    "product-disguise": Shot("product", 6),
    "reflect-wedge": Shot("reflect", 1),
    "reflect-mirror": Shot("reflect", 2),
    "reflect-bivector": Shot("reflect", 2, keys=("b",)),
    "reflect-two-mirrors": Shot("reflect", 3),
    "reflect-hands": Shot("reflect", 4),
    "compose-arcs": Shot("compose", 1),
    "compose-flight": Shot("compose", 2, 3.9),
    "orbit-drag": Shot("orbit", 1),
    "orbit-matrix": Shot("orbit", 2),
    "orbit-blend": Shot("orbit", 3),
    "belt": Shot("belt", seconds=4),
    "belt-loop": Shot("belt", seconds=12.3),
    "julia": Shot("julia"),
    "julia3d": Shot("julia3d"),
    "swarm": Shot("swarm", keys=("i",)),  # the I key hides the panel, whose times are this machine's
    "tesseract": Shot("tesseract", seconds=1),
    "arena": Shot("arena", seconds=3.1, keys=("i",)),
}
OVERVIEW = ("reflect-two-mirrors", "compose-arcs", "belt-loop", "julia", "julia3d", "swarm")


def stage(shot: Shot, size: tuple[int, int]) -> App:
    demo = import_module(f"rotorkit_demos.{shot.demo}").DEMO
    app = App(offscreen_context(), demo, size, page=shot.page - 1)
    app.update(shot.seconds)
    for key in shot.keys:
        app.key(key)
    return app


def overview() -> Image.Image:
    """Six stages side by side, for the README."""
    width, height = TILE
    sheet = Image.new("RGB", (3 * width, 2 * height))
    for index, name in enumerate(OVERVIEW):
        app = stage(SHOTS[name]._replace(keys=("i",)), TILE)
        app.resize((2 * width, 2 * height), scale=2)  # drawn large and reduced, for clean edges
        sheet.paste(app.to_image().reduce(2), (index % 3 * width, index // 3 * height))
    return sheet


def with_palette(picture: Image.Image, colors: int = 256) -> Image.Image:
    return picture.convert("RGB").quantize(colors, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)


def save_film(path: Path) -> None:
    """A drag and its formula, for the README. One palette for all frames lets them store only changes."""
    app, frames = stage(SHOTS["orbit-drag"], FILM_SIZE), []
    for _ in range(FILM_FRAMES):
        frames.append(app.to_image().convert("RGB"))
        app.update(FRAME_MILLISECONDS / 1000)
    palette = with_palette(frames[0], 64)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=FRAME_MILLISECONDS, loop=0)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    pictures = {name: stage(shot, SIZE).to_image() for name, shot in SHOTS.items()}
    for name, picture in {**pictures, "gallery": overview()}.items():
        small = with_palette(picture) if name.startswith(DIAGRAMS) else picture
        small.save(folder / f"{name}.png", optimize=True)
    save_film(folder / "orbit.gif")
    total = sum(path.stat().st_size for path in folder.iterdir())
    print(f"Wrote {len(pictures) + 2} pictures to {folder}: {total / 1e6:.2f} MB in all")
    if total > MOST_BYTES:
        raise SystemExit(f"that is over the limit of {MOST_BYTES / 1e6:g} MB")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("images"))

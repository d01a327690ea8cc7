"""A hundred thousand nested nodes, all turning, with no Python work for any one of them."""

import argparse
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import moderngl
import numpy as np
from numpy.typing import NDArray

from rotorkit import Scene, Vec3, batch
from rotorkit.app import Canvas, Demo, Page, Parser, add_options, colors, run, tint
from rotorkit.render import shader_source

COUNT, MOST = 100_000, 5_000_000
ARMS, LINKS = 14, 72
DART = np.array([(0, 0, -1.7), (-0.6, -0.3, 0.7), (0.6, -0.3, 0.7), (0, 0.55, 0.7)], np.float32)
DART_FACES = np.array([(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)], np.uint32)
SHADES = np.array(
    [(0.1, 0.16, 0.62), colors.BLUE, (0.9, 0.93, 1.0), colors.PINK, colors.ORANGE, colors.YELLOW]
)
STAGES = {"animate": "write all rotors", "transform": "transform", "upload": "upload", "draw": "draw"}


class Anemone:
    """Arms that are chains of links. Each link carries a spinning hub, and each hub a ring of darts."""

    def __init__(self, count: int) -> None:
        rng = np.random.default_rng(7)
        spine = max(min(ARMS * LINKS, count // 3), 1)
        links = np.arange(spine)
        hubs = np.arange(spine, min(2 * spine, count))
        darts = np.arange(spine + len(hubs), count)
        link_of = np.concatenate([links, hubs - spine, darts % spine])
        parents = np.concatenate([np.maximum(links - ARMS, -1), hubs - spine, spine + link_of[darts]])
        length = math.ceil(spine / ARMS)
        self.depth = min(length + 2, count)
        arm, along = link_of % ARMS, (link_of // ARMS + 1) / length

        self.scene = Scene()
        self.nodes = self.scene.add_many(parents)
        positions = np.zeros((count, 3))
        positions[ARMS:spine, 1] = 2.5 / length
        bearing = rng.uniform(0, math.tau, len(darts))
        girth = (0.012 + 0.3 * along[darts] ** 0.5 * (1 - along[darts])) * rng.gamma(9, 1 / 9, len(darts))
        rise = rng.uniform(0, 2.5 / length, len(darts))
        positions[darts] = np.column_stack([girth * np.cos(bearing), rise, girth * np.sin(bearing)])
        self.nodes.positions = positions

        # A node's turn is the rotation vector rest + spin t, except that waves travel along the links.
        self.rest, self.spin = np.zeros((count, 3)), np.zeros((count, 3))
        roots = links[:ARMS]
        height, turn = 1 - (2 * roots + 1) / ARMS, roots * math.pi * (3 - math.sqrt(5))
        outwards = np.column_stack([np.cos(turn), height / np.sqrt(1 - height**2), np.sin(turn)])
        self.rest[roots] = batch.to_rotvec(batch.between((0, 1, 0), outwards))
        self.spin[hubs, 1] = 1.2
        self.rest[darts, 1], self.spin[darts, 1] = -bearing, rng.normal(0, 0.8, len(darts))
        self.bending = slice(min(ARMS, spine), spine)
        self.phase = (2.4 * arm - 5 * along)[self.bending]
        self.curl = ((1.3 + 9 * along**3) / length)[self.bending]

        stops = np.linspace(0, 1, len(SHADES))
        shade = np.column_stack([np.interp(along, stops, channel) for channel in SHADES.T]) ** 2.2
        size = 0.0075 * (COUNT / count) ** 0.36 * rng.uniform(0.7, 1.3, count)
        self.looks = np.column_stack([shade * rng.uniform(0.55, 1.25, (count, 1)), size]).astype(np.float32)

    def pose(self, t: float) -> None:
        turns = self.rest + self.spin * t
        turns[self.bending, 0] = self.curl * np.sin(self.phase + 0.8 * t)
        turns[self.bending, 2] = self.curl * np.cos(0.7 * self.phase + 0.5 * t)
        self.nodes.rotors = batch.from_rotvec(turns)


class Swarm(Page):
    title = "A swarm of nested nodes"
    about = (
        "Every dart is a node of one scene, at the end of a chain of turning parents. Each frame writes all "
        "the rotors as one array, sweeps the tree once in compiled code, and makes one instanced draw call."
    )

    def __init__(self, ctx: moderngl.Context, count: int = COUNT) -> None:
        super().__init__(ctx)
        self.anemone = Anemone(count)
        self.matrices = np.empty((count, 4, 4), np.float32)
        self.anemone.nodes.gl_matrices(out=self.matrices)  # so that no frame is timed with the set-up
        self.poses = ctx.buffer(reserve=self.matrices.nbytes, dynamic=True)
        shared = [(ctx.buffer(DART), "3f", "corner"), (ctx.buffer(self.anemone.looks), "4f/i", "look")]
        faces, vertex = ctx.buffer(DART_FACES), shader_source("swarm.vert")
        layouts = {
            False: (vertex, (self.poses, "16f/i", "matrix")),
            True: (
                vertex.replace("\n", "\n#define ROTORS\n", 1),
                (self.poses, "4f 3f/i", "rotor", "position"),
            ),
        }
        self.arrays = {
            as_rotors: ctx.vertex_array(
                ctx.program(source, shader_source("swarm.frag")), [*shared, layout], faces
            )
            for as_rotors, (source, layout) in layouts.items()
        }

    def reset(self) -> None:
        self.look(2.35, elevation=0.2)
        self.as_rotors = False
        self.seconds: dict[str, float] = {}
        self.add_keys("upload matrices or rotors", {"u": self.switch})

    def switch(self) -> None:
        self.as_rotors = not self.as_rotors
        self.seconds.clear()

    @property
    def animated(self) -> bool:
        return True

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.ctx.finish()
        took = time.perf_counter() - started
        # Steadied, so that it can be read; but a first, slow frame is soon forgotten.
        usual = self.seconds.get(stage, took)
        self.seconds[stage] = took if took < usual / 2 else usual + 0.15 * (took - usual)

    def world_poses(self) -> NDArray[np.float32]:
        nodes = self.anemone.nodes
        if self.as_rotors:
            return np.concatenate([nodes.world_rotors(), nodes.world_positions()], axis=1, dtype=np.float32)
        return nodes.gl_matrices(out=self.matrices)

    def draw(self, canvas: Canvas) -> None:
        array = self.arrays[self.as_rotors]
        array.program["world_to_clip"] = np.frombuffer(self.camera.to_gl(), np.float32)
        array.program["light"] = self.camera.rotor.apply(Vec3(-0.4, 0.7, 0.6))[:]
        self.ctx.enable_only(moderngl.DEPTH_TEST | moderngl.CULL_FACE)
        self.ctx.finish()
        with self.timing("animate"):
            self.anemone.pose(self.time)
        with self.timing("transform"):
            poses = self.world_poses()
        with self.timing("upload"):
            self.poses.write(poses)
        with self.timing("draw"):
            array.render(instances=len(poses))

    def readout(self) -> list[str | tuple[str, str]]:
        sent = "rotors, 28 bytes each" if self.as_rotors else "matrices, 64 bytes each"
        return [
            ("nodes", f"{len(self.anemone.scene):,}"),
            ("levels of nesting", f"{self.anemone.depth}"),
            ("sent as", sent),
            "",
            *(
                (label, tint(f"{1000 * self.seconds.get(stage, 0):.1f} ms", colors.YELLOW))
                for stage, label in STAGES.items()
            ),
            "",
            tint(f"Drawn by {self.ctx.info['GL_RENDERER']}", colors.GREY),
        ]


def count_up_to(most: int) -> Callable[[str], int]:
    def count(text: str) -> int:
        digits = text.replace(",", "").replace("_", "")
        if not (digits.isdecimal() and 1 <= int(digits) <= most):
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to {most:,}")
        return int(digits)

    return count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--count", type=count_up_to(MOST), default=COUNT, help=f"nodes in the swarm (default: {COUNT})"
    )


def make_demo(options: argparse.Namespace) -> Demo:
    return Demo("swarm", [partial(Swarm, count=options.count)])


DEMO = Demo("swarm", [Swarm])

if __name__ == "__main__":
    parser = Parser()
    add_options(parser)
    add_arguments(parser)
    options = parser.parse_args()
    raise SystemExit(run(make_demo(options), options))

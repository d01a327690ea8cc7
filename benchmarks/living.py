"""Drawing and ray casts in scenes where things are added one by one, and come and go.

The drawing rows time the CPU's side: the draw calls are made, but ask for no vertices.
"""

from collections.abc import Callable, Iterator
from importlib import import_module

import moderngl
import numpy as np

from rotorkit import OrbitCamera, Scene, gltf
from rotorkit.model import Mesh, Model, Part, raycast
from rotorkit.render import Renderer, RenderTarget, offscreen_context

from .harness import Contest, Work, require_same
from .models import SAMPLE_MODELS

CHARACTERS = 200


def without_vertices(renderer: Renderer) -> None:
    for lot in renderer._roster.lots():
        lot.painter.corners = 0


def frame_of(renderer: Renderer, distance: float) -> Callable[[], None]:
    camera = OrbitCamera(distance=distance, viewport=(64, 64))
    without_vertices(renderer)
    return lambda: renderer.render(camera)


def placed(models: list[Model]) -> Callable[[], None]:
    """Spreads the characters out, and returns the least write that makes all their joints stale."""
    roots = sum((model.roots for model in models[1:]), models[0].roots)
    places = np.random.default_rng(0).uniform(-1000, 1000, (len(roots), 3)) * (1, 0, 1)
    for model in models:
        model.animations[2].apply(0.3)
    roots.positions = places
    return lambda: setattr(roots, "positions", places)


def characters(ctx: moderngl.Context, fox: Model) -> Contest:
    def work(models: list[Model]) -> Work:
        renderer = Renderer(ctx)
        for model in models:
            renderer.add(model)
        return Work("move()\nframe()", {"move": placed(models), "frame": frame_of(renderer, 5000)})

    scene = Scene()
    singles = work([fox.instantiate(1, scene) for _ in range(CHARACTERS)])
    crowd = work([fox.instantiate(CHARACTERS, Scene())])
    return Contest(
        f"Draw {CHARACTERS} foxes that were added one by one", singles, "our crowd", crowd, 1 / 1.5
    )


def distinct_meshes(ctx: moderngl.Context) -> Contest:
    scene, renderer = Scene(), Renderer(ctx)
    for index in range(1000):
        renderer.add(Mesh.box(1 + index / 1000), scene.add())
    frame = frame_of(renderer, 10)
    frame()
    arrays = [lot.painter.array for lot in renderer._roster.lots()]
    bare = Work("for array in arrays: array.render(4, 0)", {"arrays": arrays, "renderer": renderer})
    return Contest("Draw 1,000 distinct meshes", Work.calling(frame), "their bare moderngl calls", bare, None)


def bullets(ctx: moderngl.Context) -> Contest:
    def work(replaced: int) -> Work:
        scene, renderer = Scene(), Renderer(ctx)
        drawable = renderer.add(Mesh.box(), scene.add_many([-1] * 10_000))
        draw, muzzles = frame_of(renderer, 100), np.random.default_rng(0).normal(size=(replaced, 3))

        def frame() -> None:
            if replaced:
                drawable.nodes[:replaced].remove()
                fired = scene.add_many(np.full(replaced, -1))
                fired.positions = muzzles
                drawable.nodes = drawable.nodes.alive() + fired
            drawable.nodes.translate((0, 0, -1e-4))
            draw()

        return Work.calling(frame)

    return Contest(
        "Move and draw 10,000 bullets, 500 of them new", work(500), "10,000 that stay", work(0), 0.5
    )


def terrain() -> Contest:
    trimesh = import_module("trimesh")
    flat = Mesh.plane(256, segments=256)
    x, _, z = flat.positions.T
    hills = Mesh(np.c_[x, 5 * np.sin(x / 9) * np.cos(z / 7), z], flat.indices)
    peer = import_module("trimesh.ray.ray_pyembree").RayMeshIntersector(
        trimesh.Trimesh(hills.positions, hills.indices, process=False)
    )
    names = {"origin": (3.3, 40.0, 7.1), "heading": (0.6, -0.7, 0.3), "raycast": raycast, "peer": peer}
    names |= {"level": [Part(hills, Scene().add())], "starts": np.array([names["origin"]])}
    names |= {"headings": np.array([names["heading"]])}
    ours = Work("raycast(level, origin, heading).point", names)
    theirs = Work("peer.intersects_location(starts, headings, multiple_hits=False)[0][0]", names)
    require_same("terrain", ours.result(), theirs.result(), 1e-4)
    return Contest("One ray on a terrain of 131,072 triangles", ours, "trimesh with embreex", theirs, 1)


def misses(fox: Model) -> Iterator[Contest]:
    foxes = fox.instantiate(CHARACTERS, Scene())
    names = {"move": placed([foxes]), "foxes": [foxes], "raycast": raycast, "part": foxes.parts[0]}
    miss, plain = "raycast(foxes, (0, 500, 0), (1, 0, 0))", Work("move()\npart.vertices()", names)
    peer = "our posing of their vertices"
    title = f"A ray misses {CHARACTERS} foxes"
    yield Contest(f"{title} that have just moved", Work(f"move()\n{miss}", names), peer, plain, None)
    yield Contest(f"{title} again", Work(miss, names), peer, plain, None)


def contests() -> Iterator[Contest]:
    ctx = offscreen_context()
    target = RenderTarget(ctx, (64, 64), samples=0)
    target.clear()
    if (path := SAMPLE_MODELS / "khronos" / "Fox.glb").is_file():
        fox = gltf.load(path)
        yield characters(ctx, fox)
        yield from misses(fox)
    yield distinct_meshes(ctx)
    yield bullets(ctx)
    yield terrain()

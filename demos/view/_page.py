"""The viewer's one page."""

import copy
from functools import partial
from pathlib import Path

import moderngl
import numpy as np

from rotorkit import Camera, CameraView, Node, Vec3, gltf
from rotorkit.animation import Player
from rotorkit.app import Canvas, Page, Slider, colors, show, tint
from rotorkit.render import Grid, Hit, Renderer

from ._dropping import Drop
from ._files import OpenedFile, label
from ._skeleton import Skeleton
from ._tree import counted

FADE = 0.25
FRAME = 1 / 30
BLINK = 0.1  # The seconds for which a drop may hold a frame up.
CLIPS_LISTED = 7
SELECTED, DIMMED = (1.5, 0.75, 0.2), 0.22


class Viewer(Page):
    mouse_help = (
        *Page.mouse_help,
        ("click", "name a part"),
        ("double click", "pivot there"),
    )
    about = "Drop a .gltf or .glb file on the window to open it."
    selected: Hit | None
    _through: int | None  # The file's camera that is looked through.
    _parked: CameraView  # Where the free camera waits meanwhile.

    def __init__(self, ctx: moderngl.Context, file: OpenedFile, clip: int, box: tuple[Vec3, Vec3]) -> None:
        super().__init__(ctx)
        self.renderer = Renderer(ctx)
        self._drop: Drop | None = None
        self._adopt(file, clip, box)

    def reset(self) -> None:
        self.shows_skeleton = False
        self.renderer.skinning = "matrix"
        self.scrubber: Slider | None = None
        self.blender: Slider | None = None
        self.add_keys("skeleton", {"s": self._toggle_skeleton})
        self.add_keys("grid", {"g": self._toggle_grid})
        self.add_keys("fit", {"f": self._fit_model})
        self._start()

    def on_drop(self, paths: list[Path]) -> None:
        # A .gltf is often dragged together with its .bin and its textures.
        models = [path for path in paths if path.suffix.lower() in (".gltf", ".glb")] or paths
        if not models:
            return
        if self._drop is not None:
            self._drop.close()
        drop = self._drop = Drop(models[0], self.renderer)
        self._advance(drop, BLINK)
        self.paused &= self._drop is None

    def _advance(self, drop: Drop, patience: float) -> None:
        try:
            if not drop.advance(patience, BLINK):
                self.notify(drop.status)
                return
            self.notify(f"Opened {drop.opening.name}")
            self._replace(*drop.opening.result())
        except gltf.GltfError as error:
            self.notify(str(error))
        drop.close()
        self._drop = None

    def _replace(self, file: OpenedFile, box: tuple[Vec3, Vec3]) -> None:
        self.renderer.remove(self._drawable)
        self._adopt(file, file.first, box)
        self.paused = False
        self._start()

    def on_click(self, x: float, y: float) -> None:
        self.selected = self._hit(x, y)
        self._tint()

    def on_double_click(self, x: float, y: float) -> None:
        if hit := self._hit(x, y):
            self.camera.focus(hit.point)

    @property
    def animated(self) -> bool:
        return self.player.current is not None or self._drop is not None

    def update(self, dt: float) -> None:
        self.player.update(dt)
        if self._drop is not None:
            self._advance(self._drop, 0)

    def draw(self, canvas: Canvas) -> None:
        self.paused &= self._drop is None  # A paused page gets no updates, and the file would wait.
        if self._through is not None and self.camera.view != self._parked:  # The user has moved it.
            self._look_through(None)
            canvas.camera = self.camera
        self.renderer.render(self.viewpoint)
        if self.scrubber is not None:
            self.scrubber.value = self.player.time
        if self.blender is not None:
            self.blender.value = self.share
        if self.shows_skeleton:
            # Clear the depth alone, so that the bones show through the body.
            stage = self.ctx.fbo
            stage.color_mask = (False, False, False, False)
            stage.clear()
            stage.color_mask = (True, True, True, True)
            self._skeleton.draw(canvas, from_rest=self.player.current is not None)

    def readout(self) -> list[str | tuple[str, str]]:
        lines: list[str | tuple[str, str]] = [*self._facts]
        if self.model.skins:
            lines.append(
                ("skinning", "matrix blend" if self.renderer.skinning == "matrix" else "rotor blend")
            )
        if self._through is not None:
            name = self.model.cameras[self._through].node.name
            lines.append((f"camera {self._through + 1} of {len(self.model.cameras)}", label(name)))
        if self.selected is not None:
            node, mesh = self.selected.node, self.selected.mesh
            index = self._index_of(node)
            name = tint(label(self.model.nodes[index].name), colors.ORANGE)
            kind = "node" if node in self._indices else "instance of node"
            lines += ["", (f"{kind} {index}", name), ("mesh", label(mesh.name))]
            lines.append(("rotor", show(node.rotor)))
        return lines + self._clip_lines()

    def _adopt(self, file: OpenedFile, clip: int, box: tuple[Vec3, Vec3]) -> None:
        path, model, notes = file.path, file.model, file.notes
        self.animations, self._clip_count = file.animations, len(file.clips)
        self.model, self.title, self._first_clip, self._box = model, label(path.name), clip, box
        self.player = Player(self.animations)
        self._drawable = self.renderer.add(model)
        self._indices = {node: index for index, node in enumerate(model.nodes)}
        triangles = sum(
            len(part.mesh.indices) * len(part.nodes) for part in model.parts if part.mesh.mode == "triangles"
        )
        self._facts = [f"{counted(len(model.nodes), 'nodes')}, {counted(triangles, 'triangles')}"]
        self._skeleton = Skeleton(model, box[0].distance_to(box[1]) or 1)
        for note in notes[:3]:
            self.notify(note.replace(str(path), self.title, 1))

    def _start(self) -> None:
        """Show the model from the first view, playing its first clip."""
        self.selected = None
        self.shows_skeleton |= not self.model.parts  # Then it is all that there is to see.
        self.renderer.grid = Grid.from_bounds(*self._box)
        self.camera.azimuth, self.camera.elevation = 0.6, 0.3
        self.camera.frame(*self._box)
        self._look_through(None)
        self._tint()
        self._offer_controls()
        self.partner, self.share = (self._first_clip + 1) % max(len(self.animations), 1), 0.0
        self._play(self._first_clip, fade=0)

    def _offer_controls(self) -> None:
        """Only those that do something for this model, which may have replaced another."""
        for description in ("clip", "step", "blend with", "skinning", "camera"):
            self.add_keys(description, {})
        if self.animations:
            if self.scrubber is None:
                self.scrubber = self.add_slider("time", 0, 0, 0, format="{:.2f} s", on_change=self._scrub)
            self.add_keys("clip", {"x": partial(self._change_clip, -1), "c": partial(self._change_clip, 1)})
            steps = {"comma": partial(self._step, -FRAME), "period": partial(self._step, FRAME)}
            self.add_keys("step", steps, repeats=True)
        if len(self.animations) > 1:
            if self.blender is None:
                self.blender = self.add_slider("blend", 0, 0, 1, format="{:.0%}", on_change=self._blend)
            partners = {"b": partial(self._change_partner, -1), "n": partial(self._change_partner, 1)}
            self.add_keys("blend with", partners)
        if self.model.skins:
            self.add_keys("skinning", {"k": self._toggle_skinning})
        if self.model.cameras:
            self.add_keys("camera", {"v": self._next_camera})

    def _next_camera(self) -> None:
        """The free camera follows the last of the file's."""
        index = 0 if self._through is None else self._through + 1
        self._look_through(index if index < len(self.model.cameras) else None)

    def _look_through(self, index: int | None) -> None:
        camera: Camera | None = None
        if index is not None:
            self.camera.snap()
            camera = copy.copy(self.model.cameras[index])
            camera.aspect = None  # The file's own would be stretched to the window.
        self.viewpoint, self._through, self._parked = camera, index, self.camera.view

    def _fit_model(self) -> None:
        self._look_through(None)
        self.camera.frame(*self._box, duration=0.3)

    def _play(self, clip: int, fade: float) -> None:
        """The index after the last clip stands for the rest pose."""
        self.clip = clip
        if self.partner == clip and self.animations:
            self.partner = (clip + 1) % len(self.animations)
        if clip == len(self.animations):
            self.player.stop()
        elif self.share:
            self.player.blend({clip: 1 - self.share, self.partner: self.share}, fade)
        else:
            self.player.play(clip, fade=fade)
        self._fit_scrubber()

    def _fit_scrubber(self) -> None:
        if self.scrubber is not None:
            self.scrubber.high = self.player.current.duration if self.player.current else 0

    def _change_clip(self, step: int) -> None:
        self._play((self.clip + step) % (len(self.animations) + 1), fade=0 if self.paused else FADE)

    def _change_partner(self, step: int) -> None:
        self.partner = (self.partner + step) % len(self.animations)
        if self.partner == self.clip:
            self.partner = (self.partner + step) % len(self.animations)
        if self.share:
            self._play(self.clip, fade=0 if self.paused else FADE)

    def _blend(self, share: float) -> None:
        if self.clip < len(self.animations) and self.partner != self.clip:
            self.share = share
            self.player.blend({self.clip: 1 - share, self.partner: share})
            self._fit_scrubber()

    def _scrub(self, time: float) -> None:
        if self.player.current is not None:
            self.paused = True
            self.player.stop()  # A half-done fade should end.
            self._play(self.clip, fade=0)
            self.player.seek(time)

    def _step(self, seconds: float) -> None:
        self._scrub(self.player.time + seconds)

    def _clip_lines(self) -> list[str | tuple[str, str]]:
        if not self.animations:
            return []
        rows = [
            (f"{index}  {label(animation.name)}", f"{animation.duration:.2f} s")
            for index, animation in enumerate(self.animations)
        ]
        rows.append(("rest pose", ""))
        name, duration = rows[self.clip]
        rows[self.clip] = tint(name, colors.BLUE), tint(duration, colors.BLUE)
        partner = tint(label(self.animations[self.partner].name), colors.ORANGE)
        blend = [("blend with", partner)] if len(self.animations) > 1 else []
        first = max(min(self.clip - CLIPS_LISTED // 2, len(rows) - CLIPS_LISTED), 0)
        return ["", counted(self._clip_count, "clips"), *rows[first : first + CLIPS_LISTED], *blend, ""]

    def _hit(self, x: float, y: float) -> Hit | None:
        return self.renderer.pick(*self.viewpoint.ray(x, y))

    def _index_of(self, node: Node) -> int:
        """In the file. The node of a GPU instance is not there, but its parent is."""
        return self._indices[node if node in self._indices or node.parent is None else node.parent]

    def _tint(self) -> None:
        tints = np.ones((len(self.model.nodes), 3))
        if self.selected is not None:
            tints[self._index_of(self.selected.node)] = SELECTED
        self._drawable.colors = tints * (DIMMED if self.shows_skeleton else 1)

    def _toggle_skeleton(self) -> None:
        self.shows_skeleton = not self.shows_skeleton
        self._tint()

    def _toggle_skinning(self) -> None:
        self.renderer.skinning = "rotor" if self.renderer.skinning == "matrix" else "matrix"

    def _toggle_grid(self) -> None:
        self.renderer.grid = None if self.renderer.grid else Grid.from_bounds(*self._box)

"""Keys, mouse, cameras and the panel."""

import math
import pickle
from functools import partial

import moderngl
import numpy as np

from rotorkit import Camera, Rotor3, Vec3, batch
from rotorkit.app import Canvas, Page, colors, tint
from rotorkit.model import raycast
from rotorkit.render import Renderer

from ._fighters import RUN, WALK
from ._game import HERO, ROUND, Game, Orders
from ._level import FORWARD, STILL, UP
from ._view import View

COUNT = 50
PATIENCE = 10  # seconds without input, after which it plays itself
MOVES = {"w": (0, 0, -1), "s": (0, 0, 1), "a": (-1, 0, 0), "d": (1, 0, 0)}
TURNS = {"left": (-1, 0), "right": (1, 0), "up": (0, 1), "down": (0, -1)}


class Arena(Page):
    title = "Arena"
    about = "Fell as many as you can in two minutes. Falling costs ten points, and your gun."
    mouse_help = (("click", "take the mouse, then fire"), ("W A S D", "run; Shift walks"))
    bindings = {"mouse_left": "capture", "motion": "orbit", "wheel": "zoom_center"}  # noqa: RUF012
    field_of_view = math.radians(55)
    background = (0.1, 0.14, 0.24)
    lowest_resolution = 0.7

    def __init__(self, ctx: moderngl.Context, count: int = COUNT) -> None:
        super().__init__(ctx)
        self.count, self.renderer = count, Renderer(ctx)
        self.saved: bytes | None = None

    def reset(self) -> None:
        self.idle, self.shows_workings = math.inf, False
        self.milliseconds: dict[str, float] = {}
        self.orders = Orders(STILL, FORWARD)
        camera = self.camera
        camera.mode, camera.smoothing, camera.clip_planes = "turntable", 0.03, (0.1, 120)
        camera.distance, camera.distance_limits = 6.5, (2, 14)
        camera.elevation, camera.elevation_limits = 0.22, (-0.7, 1.2)
        self.take_up(Game(self.count))
        self.add_keys("missiles", {"q": partial(self.give, "salvo")})
        self.add_keys("dodge", {"c": partial(self.give, "dodge")})
        self.add_keys("drop or take gun", {"e": partial(self.give, "swap")})
        self.add_keys("first person", {"v": self.switch_view})
        self.add_keys("skeletons", {"k": lambda: setattr(self, "shows_workings", not self.shows_workings)})
        self.add_keys("save, load", {"f5": self.save, "f9": self.load})

    def take_up(self, game: Game) -> None:
        self.game, self.view = game, View(game, self.renderer)
        self.body = game.fighters.joints("body")[HERO]
        self.eyes = Camera(game.scene.find("eyes") or game.scene.add("eyes", game.hero, (0, 1.7, 0)), fov=1.2)
        self.viewpoint = None if self.viewpoint is self.camera else self.eyes
        self.camera.follow(game.hero, offset=(0, 2.1, 0))
        self.camera.obstacle = game.level.clear_way
        self.camera.snap()

    def give(self, order: str) -> None:
        setattr(self.orders, order, True)
        self.idle = 0

    def switch_view(self) -> None:
        self.viewpoint = self.eyes if self.viewpoint is self.camera else None

    def save(self) -> None:
        self.saved = pickle.dumps(self.game)
        self.notify("Saved, until you quit")

    def load(self) -> None:
        if self.saved is not None:
            self.take_up(pickle.loads(self.saved))
        self.notify("Nothing has been saved" if self.saved is None else "Loaded")

    def on_mouse_motion(self, dx: float, dy: float) -> None:
        self.idle = 0

    @property
    def animated(self) -> bool:
        return True

    def update(self, dt: float) -> None:
        game, camera, held = self.game, self.camera, self.held_keys
        for part, seconds in game.watch.items():
            if seconds < 0.25:  # A leap, as --time makes, is no frame.
                self.milliseconds[part] = 0.9 * self.milliseconds.get(part, 0) + 100 * seconds
        game.watch.clear()
        self.idle = 0 if held & {*MOVES, *TURNS, "f"} or self.held_buttons else self.idle + dt
        if self.idle > PATIENCE:
            game.update(dt)
            x, _, z = game.hero.position - game.orders.sight
            camera.orbit(math.remainder(math.atan2(x, z) - camera.azimuth, math.tau) * -math.expm1(-1.5 * dt))
            return
        right, up = np.sum([(0, 0), *(TURNS[key] for key in held & TURNS.keys())], axis=0) * 2 * dt
        camera.orbit(-right, -up)
        step = Vec3(batch.direction(sum((Vec3(MOVES[key]) for key in held & MOVES.keys()), STILL), STILL))
        speed = WALK if held & {"lshift", "rshift"} else RUN
        self.orders.velocity = Rotor3.from_axis_angle(UP, camera.azimuth).apply(step * speed)
        self.orders.fire = "f" in held or "left" in self.held_buttons
        self.orders.salvo |= "right" in self.held_buttons
        start = camera.target if self.viewpoint is camera else self.eyes.position
        ahead = camera.rotor.apply(FORWARD)
        hit = raycast([game.enemy_boxes, *game.level.parts], start, ahead)
        self.orders.sight = start + ahead * (max(hit.distance, 3) if hit else 60)
        game.update(dt, self.orders)

    def draw(self, canvas: Canvas) -> None:
        timing = self.game.watch.timing
        with timing("upload"):
            self.eyes.node.world_rotor = self.camera.rotor
            eye, rotor = self.viewpoint.position, self.viewpoint.rotor
            self.body.visible = eye.distance_to(self.eyes.position) > 0.9
            self.view.bodies.visible = not self.shows_workings
            self.view.place(rotor)
            self.renderer.upload(eye)
        with timing("draw"):
            self.renderer.draw(self.viewpoint)
        if self.shows_workings:
            self.view.draw_workings(canvas)
        canvas.dot(eye + rotor.apply(0.3 * FORWARD), colors.WHITE, 5)

    def readout(self) -> list[str | tuple[str, str]]:
        game, wait = self.game, self.game.next_salvo - self.game.time
        return [
            tint("It plays itself until you do" if self.idle > PATIENCE else "You are playing", colors.GREY),
            ("score, best", tint(f"{game.score}, {game.best}", colors.GREEN)),
            ("seconds left", f"{ROUND - game.time % ROUND:.0f}"),
            ("health", tint(f"{max(game.health[HERO], 0):.0%}", colors.PINK)),
            ("missiles", f"in {wait:.0f} s" if wait > 0.5 else "ready"),
            ("nodes", f"{len(game.scene):,}"),
            "",
            *((part, tint(f"{ms:.1f} ms", colors.YELLOW)) for part, ms in self.milliseconds.items()),
        ]

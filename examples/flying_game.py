"""Fly through the rings with the arrow keys, and roll with A and D. A turret tracks you as far as it can."""

import math

import moderngl
import pyglet
from pyglet.window import key

from rotorkit import Bivector3, OrbitCamera, Rotor3, Scene, ik
from rotorkit.model import Material, Mesh
from rotorkit.render import Grid, PygletControls, Renderer

SPEED, TURN_RATE, SLEW_RATE, RING_RADIUS = 9, 1.3, 2, 3
UP = (0, 1, 0)
YAW = ik.Hinge(Bivector3(0, 1, 0), math.radians(-120), math.radians(120))
PITCH = ik.Hinge(Bivector3(1, 0, 0), math.radians(-50), math.radians(50))
DART = [(0, 0, -1.4), (-0.9, 0, 0.6), (0.9, 0, 0.6), (0, 0.4, 0.5)], [0, 3, 2, 0, 1, 3, 1, 2, 3, 0, 2, 1]

scene = Scene()
ship = scene.add("ship", position=(0, 5, 30))
mount = scene.add("mount", position=(-7, 1, -15), rotor=Rotor3.from_axis_angle(UP, math.pi))
turret = scene.add("turret", mount, scale=(1, 2, 2.5))
places = [(0, 5, 10), (4, 7, -15), (-2, 10, -40), (-20, 6, -55), (-40, 5, -45)]
rings = scene.add_many(len(places))
rings.positions = places
rings[1:].look_at(places[:-1])
rings.rotate(Rotor3.between(UP, (0, 0, 1)))  # a torus lies flat

window = pyglet.window.Window(960, 600, "Fly through the rings", resizable=True)
keys = key.KeyStateHandler()
camera = OrbitCamera(ship.position, distance=7, smoothing=0.12)
camera.elevation = 0.25
camera.follow(ship, turn=True)
PygletControls(window, camera, {"mouse_left": "orbit", "wheel": "zoom_center"}, update=False)
ctx = moderngl.create_context()
renderer = Renderer(ctx, grid=Grid(spacing=10))
renderer.add(Mesh(*DART), [ship, turret], colors=[(0.1, 0.5, 1), (1, 0.15, 0.4)])
renderer.add(Mesh.torus(RING_RADIUS, 0.15, material=Material((1, 0.6, 0.05), unlit=True)), rings)


def yaw_and_pitch(rotor: Rotor3) -> tuple[Rotor3, Rotor3]:
    _, twist = rotor.swing_twist(UP)  # the twist about the vertical is the yaw
    return YAW.clamp(twist), PITCH.clamp(~twist * rotor)


def slew(now: Rotor3, goal: Rotor3, dt: float) -> Rotor3:
    gap = (goal * ~now).angle  # by the rotors' own route, which leads round the front and not past the stops
    return goal if gap <= SLEW_RATE * dt else now.slerp(goal, SLEW_RATE * dt / gap, shortest=False)


def aim_turret(dt: float) -> None:
    yaw, pitch = yaw_and_pitch(turret.rotor)
    to_yaw, to_pitch = yaw_and_pitch(Rotor3.look_rotation(mount.to_local(ship.position)))
    turret.rotor = slew(yaw, to_yaw, dt) * slew(pitch, to_pitch, dt)


def update(dt: float) -> None:
    dt = min(dt, 0.1)
    rates = (keys[key.UP] - keys[key.DOWN], keys[key.LEFT] - keys[key.RIGHT], keys[key.A] - keys[key.D])
    ship.rotate(Rotor3.from_rotvec([rate * TURN_RATE * dt for rate in rates]))
    ship.translate((0, 0, -SPEED * dt))
    camera.update(dt)
    aim_turret(dt)
    for ring in rings.alive():
        if ring.position.distance_to(ship.position) < RING_RADIUS:
            ring.remove()
            window.set_caption(f"{len(rings.alive())} rings left" if rings.alive() else "You win!")


def on_draw() -> None:
    width, height = window.get_framebuffer_size()
    ctx.viewport = (0, 0, width, height)
    ctx.clear(0.05, 0.06, 0.1)
    renderer.render(camera)


window.push_handlers(on_draw, keys)
pyglet.clock.schedule_interval(update, 1 / 60)
pyglet.app.run()

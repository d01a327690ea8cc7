"""How a game looks."""

import numpy as np

from rotorkit import Bivector3, Rotor3, Scene
from rotorkit.app import Canvas, colors
from rotorkit.model import Material, Mesh
from rotorkit.render import Renderer

from ._fighters import DEAD
from ._game import HERO, Game
from ._level import FORWARD, UP


def shape(mesh: Mesh, color: tuple[float, float, float], shift: float = 0, unlit: bool = True) -> Mesh:
    """A primitive whose top points forward."""
    turn, material = Rotor3.between(UP, FORWARD), Material(color, unlit=unlit)
    normals = turn.apply(np.asarray(mesh.normals))
    return Mesh(turn.apply(mesh.positions + shift * UP), mesh.indices, normals=normals, material=material)


class View:
    def __init__(self, game: Game, renderer: Renderer) -> None:
        self.game, self.renderer, count = game, renderer, len(game.health)
        for drawable in renderer.drawables:
            renderer.remove(drawable)
        for part in game.level.parts:
            renderer.add(part)
        tints = np.array([1, 0.12, 0.06]) + np.outer(np.abs(game.paces), (0, 0.08, 0))
        tints[HERO] = (0.12, 0.4, 1)
        self.bodies = renderer.add(game.fighters.model.parts[0], colors=tints)
        renderer.add(shape(Mesh.box((0.08, 0.62, 0.13)), (0.5, 0.5, 0.45), 0.2, unlit=False), game.guns)
        meshes = {
            game.bullets: shape(Mesh.box((0.04, 0.7, 0.04)), (0.5, 0.9, 1)),
            game.missiles: shape(Mesh.cone(0.09, 0.6, segments=4), (1, 1, 1)),
            game.bolts: shape(Mesh.sphere(0.13, segments=6), (1, 0.1, 0.5)),
            game.sparks: shape(Mesh.box((0.03, 0.2, 0.03)), (1, 0.7, 0.15)),
            game.prints: shape(Mesh.cone(0.13, 0.01, segments=5), (0.02, 0.04, 0.03)),
        }
        self.flocks = {flock: renderer.add(mesh, flock.nodes) for flock, mesh in meshes.items()}
        self.bars = Scene().add_many(count)
        bar = shape(Mesh.plane((0.8, 0.07)), (1, 1, 1))
        self.bar_colors = renderer.add(bar, self.bars)

    def place(self, viewpoint: Rotor3) -> None:
        """Brings what is only there to be seen up to date."""
        game = self.game
        for flock, drawable in self.flocks.items():
            drawable.nodes = flock.nodes
        game.prints.nodes.scales = np.minimum(2 * (game.prints.life - game.prints.ages), 1)[:, None]
        health = np.maximum(game.health, 0)[:, None]
        self.bars.positions = game.fighters.roots.to_world((0, 2.1, 0))
        self.bars.rotors = viewpoint * Rotor3(0, 0, 1, 0)
        self.bars.scales = 1 + (health - 1) * (1, 0, 0)
        self.bars.visible = (game.fighters.state != DEAD) & (np.arange(len(health)) != HERO)
        self.bar_colors.colors = (1, 0.05, 0.02) + health * (-0.9, 0.8, 0.2)

    def draw_workings(self, canvas: Canvas) -> None:
        """Everyone's bones and footholds, and the plane in which each of the hero's joints has turned."""
        fighters = self.game.fighters
        skin = fighters.model.skins[0]
        joints = list(skin.joints[: len(skin.inverse_bind_matrices)])
        bones = [(joints.index(joint.parent), i) for i, joint in enumerate(joints) if joint.parent in joints]
        points = skin.joints.world_positions().reshape(skin.count, -1, 3)
        canvas.line(points[:, bones].reshape(-1, 2, 3), colors.WHITE)
        canvas.dot(fighters.footholds, colors.GREEN, 7)
        canvas.line([fighters.chests[HERO].world_position, self.game.orders.sight], colors.GREEN, dashed=True)
        for joint in joints:
            if joint.rotor.angle_to(Rotor3.identity()) > 0.2:
                plane: Bivector3 = joint.world_rotor.apply(joint.rotor.plane)
                canvas.disc(joint.world_position, plane, 0.11, colors.ORANGE, width=1.5)

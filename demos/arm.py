"""A robot arm. Each joint turns in its own plane, and the joints below it carry that plane along."""

import math
from dataclasses import dataclass
from functools import partial
from importlib.resources import as_file, files

import moderngl

from rotorkit import Bivector3, Node, Rotor3, Vec3, gltf
from rotorkit.app import Canvas, Demo, Page, colors, run, show, tint
from rotorkit.render import Grid, Renderer


@dataclass
class Joint:
    node: Node
    plane: Bivector3  # in the parent's frame
    spoke: Vec3  # from the centre of its disc to the knob, at rest
    color: colors.Color
    dance: tuple[float, float, float]  # the middle and the reach of its motion, and its turns in 24 s
    angle: float = 0.0

    def turn_to(self, angle: float) -> None:
        self.angle = math.remainder(angle, math.tau)
        self.node.rotor = Rotor3.from_plane_angle(self.plane, self.angle)

    @property
    def carrier(self) -> Rotor3:
        """All the turns between the floor and this joint."""
        assert self.node.parent is not None
        return self.node.parent.world_rotor


JOINTS = {
    "shoulder": (Bivector3(0, 1, 0), Vec3(0, 0, 0.95), colors.PINK, (0.45, -0.7, 2)),
    "elbow": (Bivector3(0, 0, 1), Vec3(-0.68, 0, 0), colors.BLUE, (-1.42, 0.24, 3)),
    "wrist": (Bivector3(1, 0, 0), Vec3(0, 0, -0.46), colors.ORANGE, (0.45, -0.8, 4)),
    "gripper": (Bivector3(0, 1, 0), Vec3(0.33, 0, 0), colors.GREEN, (0.6, 1.5, 5)),
}


class Arm(Page):
    title = "A rotor carries a rotor"
    about = (
        "A rotor R is a turn, R~ is that turn undone, and yz, zx, xy are planes. The shoulder carries the "
        "elbow's plane along: R₂ R₁ R₂~ is R₁'s turn, in the plane to which R₂ has taken it.\n"
        + tint("New to rotors? Tab starts the course.", colors.YELLOW)
    )
    mouse_help = (("drag a ring", "turn a joint"), ("click", "pick"), *Page.mouse_help)

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        with as_file(files("rotorkit._assets") / "arm.glb") as path:
            self.model = gltf.load(path)
        self.renderer = Renderer(ctx, grid=Grid(0.25))
        self.renderer.add(self.model)

    def reset(self) -> None:
        self.look(1.95, azimuth=0.0, elevation=0.3, at=(0.25, 1.22, 0))
        self.joints = [Joint(node, *JOINTS[node.name]) for node in self.model.nodes if node.name in JOINTS]
        self.knobs = [
            self.add_handle((0, 0, 0), joint.color, on_move=partial(self.drag, joint))
            for joint in self.joints
        ]
        self.picked = self.joints[1]
        self.dial = self.add_slider(
            "angle",
            0,
            -180,
            180,
            format="{:.0f}°",
            on_change=lambda a: self.turn(self.picked, math.radians(a)),
        )
        self.add_keys("pick", {"down": partial(self.pick_next, -1), "up": partial(self.pick_next, 1)})
        turns = {"left": partial(self.nudge, 0.05), "right": partial(self.nudge, -0.05)}
        self.add_keys("turn", turns, repeats=True)
        self.update(0)

    @property
    def animated(self) -> bool:
        return not self.touched

    def update(self, dt: float) -> None:
        for joint in self.joints:
            middle, reach, turns = joint.dance
            self.turn(joint, middle + reach * math.sin(math.tau * turns * self.time / 24))

    def turn(self, joint: Joint, angle: float) -> None:
        joint.turn_to(angle)
        for each, knob in zip(self.joints, self.knobs, strict=True):
            knob.position, knob.plane = each.node.to_world(each.spoke), each.carrier.apply(each.plane)
            knob.ring = each.node.world_position

    def drag(self, joint: Joint, point: Vec3) -> None:
        self.picked = joint
        offset = joint.node.to_local(point)
        sine = (joint.spoke ^ offset).dual().dot(joint.plane.dual())
        self.turn(joint, joint.angle + math.atan2(sine, joint.spoke.dot(offset)))

    def nudge(self, angle: float) -> None:
        self.turn(self.picked, self.picked.angle + angle)

    def pick_next(self, step: int) -> None:
        self.picked = self.joints[(self.joints.index(self.picked) + step) % len(self.joints)]

    def on_click(self, x: float, y: float) -> None:
        hit = self.renderer.pick(*self.camera.ray(x, y))
        if hit is not None:
            self.picked = next((joint for joint in self.joints if joint.node == hit.node), self.joints[0])
            self.touched = True

    def on_double_click(self, x: float, y: float) -> None:
        hit = self.renderer.pick(*self.camera.ray(x, y))
        if hit is not None:
            self.camera.focus(hit.point)

    def draw(self, canvas: Canvas) -> None:
        self.renderer.render(self.camera)
        for joint, knob in zip(self.joints, self.knobs, strict=True):
            centre, radius, picked = joint.node.world_position, joint.spoke.length(), joint is self.picked
            plane = joint.carrier.apply(joint.plane)
            width, fill = (3.4, 0.24) if picked else (2.0, 0.13)
            canvas.disc(centre, plane, radius, joint.color, width=width, fill=fill)
            canvas.line([centre, knob.position], joint.color, 1.5)
            canvas.label(knob.position, joint.node.name, joint.color, away_from=centre)
            if picked:
                rest = centre + joint.carrier.apply(joint.spoke)
                canvas.arc(centre, rest, plane, joint.angle, joint.color, width=1, head=None, fill=0.3)
        self.dial.value = math.degrees(self.picked.angle)

    def readout(self) -> list[str | tuple[str, str]]:
        joint, index = self.picked, self.joints.index(self.picked)
        own, carrier = joint.node.rotor, joint.carrier
        below = self.joints[:index]
        r1, r2 = tint("R₁", joint.color), tint("R₂", below[-1].color if below else colors.GREY)
        carriers = " and ".join(tint(each.node.name, each.color) for each in below[-2:]) or "the fixed base"
        return [
            f"The {tint(joint.node.name, joint.color)}'s own turn",
            (r1, show(own)),
            "",
            f"Carried by {'all joints below' if index > 2 else carriers}",
            (r2, show(carrier)),
            "",
            "The same turn, as the world sees it",
            (f"{r2} {r1} {r2}~", tint(show(carrier.apply(own)), joint.color)),
            "",
            ("plane at rest", show(joint.plane)),
            ("plane now", show(carrier.apply(joint.plane))),
            "",
        ]


DEMO = Demo("arm", [Arm])

if __name__ == "__main__":
    raise SystemExit(run(DEMO))

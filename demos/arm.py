"""A robot arm. Each joint turns in its own plane, and the joints below it carry that plane along.

Dragging the gripper hands the joints to inverse kinematics.
"""

import math
from dataclasses import dataclass
from functools import partial
from importlib.resources import as_file, files

import moderngl

from rotorkit import Bivector3, Node, Rotor3, Vec3, gltf, ik
from rotorkit.app import Canvas, Demo, Page, colors, run, show, tint
from rotorkit.render import Grid, Renderer


@dataclass
class Joint:
    node: Node
    hinge: ik.Hinge
    spoke: Vec3  # from the centre of its disc to the knob, at rest
    color: colors.Color
    dance: tuple[float, float, float]  # the middle and the reach of its motion, and its turns in 24 s

    def turn_to(self, angle: float) -> None:
        self.node.rotor = Rotor3.from_plane_angle(
            self.plane, min(max(angle, self.hinge.low), self.hinge.high)
        )

    @property
    def plane(self) -> Bivector3:
        """In the parent's frame."""
        return self.hinge.plane

    @property
    def angle(self) -> float:
        return math.remainder(self.node.rotor.to_rotvec().dot(self.plane.dual()), math.tau)

    def on_rim(self, angle: float) -> Vec3:
        """Where the knob would be at this angle."""
        turn = self.carrier * Rotor3.from_plane_angle(self.plane, angle)
        return self.node.world_position + turn.apply(self.spoke)

    @property
    def carrier(self) -> Rotor3:
        """All the turns between the floor and this joint."""
        assert self.node.parent is not None
        return self.node.parent.world_rotor


def hinge(plane: tuple[float, float, float], low: float, high: float) -> ik.Hinge:
    return ik.Hinge(Bivector3(*plane), math.radians(low), math.radians(high))


BETWEEN_THE_FINGERS = Vec3(0, 0.5, 0)
JOINTS = {
    "shoulder": (hinge((0, 1, 0), -150, 150), Vec3(0, 0, 0.95), colors.PINK, (0.45, -0.7, 2)),
    "elbow": (hinge((0, 0, 1), -130, 75), Vec3(-0.68, 0, 0), colors.BLUE, (-1.42, 0.24, 3)),
    "wrist": (hinge((1, 0, 0), -100, 100), Vec3(0, 0, -0.46), colors.ORANGE, (0.45, -0.8, 4)),
    "gripper": (hinge((0, 1, 0), -150, 150), Vec3(0.33, 0, 0), colors.GREEN, (0.6, 1.5, 5)),
}


class Arm(Page):
    title = "A rotor carries a rotor"
    about = (
        "A rotor R is a turn, R~ is that turn undone, and yz, zx, xy are planes. The shoulder carries the "
        "elbow's plane along: R₂ R₁ R₂~ is R₁'s turn, in the plane to which R₂ has taken it.\n"
        + tint("New to rotors? Tab starts the course.", colors.YELLOW)
    )
    mouse_help = (
        ("drag a ring", "turn a joint"),
        ("drag the white dot", "reach"),
        ("click", "pick"),
        *Page.mouse_help,
    )

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        with as_file(files("rotorkit._assets") / "arm.glb") as path:
            self.model = gltf.load(path)
        self.renderer = Renderer(ctx, grid=Grid(0.25))
        self.renderer.add(self.model)
        self.joints = [Joint(node, *JOINTS[node.name]) for node in self.model.nodes if node.name in JOINTS]
        self.tip = self.model.scene.add("tip", self.joints[-1].node, position=BETWEEN_THE_FINGERS)
        limits = {joint.node: joint.hinge for joint in self.joints[:-1]}  # the last cannot move the tip
        self.chain = ik.Chain([*limits, self.tip], limits)

    def reset(self) -> None:
        self.look(1.95, azimuth=0.0, elevation=0.3, at=(0.25, 1.22, 0))
        self.knobs = [
            self.add_handle((0, 0, 0), joint.color, on_move=partial(self.drag, joint))
            for joint in self.joints
        ]
        self.goal = self.add_handle((0, 0, 0), colors.WHITE, on_move=self.reach)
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
        self.place_handles(self.tip.world_position)

    def reach(self, point: Vec3) -> None:
        # The cursor gives no depth, so the goal slides along the line of sight to where the arm can get.
        eye = self.camera.position
        sight = (point - eye).normalized()
        for _ in range(30):
            if self.chain.solve(point) < 1e-4:
                break
            point = eye + sight * sight.dot(self.tip.world_position - eye)
        self.place_handles(point)

    def place_handles(self, goal: Vec3) -> None:
        self.goal.position = goal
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
            low, high = joint.hinge.low, joint.hinge.high
            # The disc is filled as far as the joint can turn.
            canvas.disc(centre, plane, radius, joint.color, width=1, fill=0)
            canvas.arc(
                centre, joint.on_rim(low), plane, high - low, joint.color, "", width, head=None, fill=fill
            )
            canvas.line([joint.on_rim(low), centre, joint.on_rim(high)], joint.color, 1, dashed=True)
            canvas.line([centre, knob.position], joint.color, 1.5)
            canvas.label(knob.position, joint.node.name, joint.color, away_from=centre)
            if picked:
                rest = joint.on_rim(0)
                canvas.arc(centre, rest, plane, joint.angle, joint.color, width=1, head=None, fill=0.3)
        canvas.line([self.tip.world_position, self.goal.position], colors.WHITE, 1.5, dashed=True)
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

"""What a camera costs in each frame of a game."""

import timeit

from rotorkit import OrbitCamera, Rotor3, Scene


def chase_microseconds() -> float:
    """One `update` of a smoothed, level chase camera with limits and an obstacle, and its node's move."""
    node, camera = Scene().add(), OrbitCamera(mode="turntable", smoothing=0.1)
    camera.follow(node, turn=True, offset=(0.5, 1.5, 0))
    camera.distance_limits, camera.target_bounds = (2, 9), ((-50, 0, -50), (50, 9, 50))
    camera.obstacle = lambda origin, direction, max_distance: 3
    turn = Rotor3.from_axis_angle((0, 1, 0), 0.01)

    def frame() -> None:
        node.translate((0, 0, -0.1))
        node.rotate(turn)
        camera.update(1 / 60)

    return min(timeit.repeat(frame, number=1000, repeat=9)) * 1000

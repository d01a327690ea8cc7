"""No graphics at all: a server moves a fleet, checks a shot, and sends each client a snapshot."""

import math
import pickle

import numpy as np

from rotorkit import Rotor3, Scene, batch
from rotorkit.model import Mesh, Part, raycast

SHIPS, TICKS_PER_SECOND, SPEED, HULL_RADIUS = 1000, 20, 10, 2

scene = Scene()
fleet = scene.add_many(SHIPS)
fleet.positions = [(100 * (i % 40), 0, 100 * (i // 40)) for i in range(SHIPS)]
gun = scene.add("gun", fleet[2], position=(0, 1, 0))
hulls = Part(Mesh.sphere(HULL_RADIUS), fleet)
# A ship's turn in one tick, in its own planes: all come about to the left, a quarter turn in 5 seconds.
rudder = Rotor3.from_axis_angle((0, 1, 0), math.pi / 10 / TICKS_PER_SECOND)


def tick() -> None:
    fleet.rotate(rudder)
    fleet.translate((0, 0, -SPEED / TICKS_PER_SECOND))


def ship_in_sights() -> int | None:
    """The first ship on the gun's line of fire. A ray leaves its own hull, whose faces look outwards."""
    hit = raycast([hulls], gun.world_position, gun.forward)
    return None if hit is None else list(fleet).index(hit.node)


for _ in range(5 * TICKS_PER_SECOND):
    tick()
print("ship 0 is at ({:.2f}, {:.2f}, {:.2f})".format(*fleet[0].position))
print("straight ahead, the gun hits", ship_in_sights())
gun.look_at(fleet[43].world_position)
print("aimed at ship 43, the gun hits", ship_in_sights())

# For the wire: seven float32 numbers a ship, with the usual (x, y, z, w) quaternion.
snapshot = np.hstack([fleet.positions, batch.to_quat(fleet.rotors)]).astype(np.float32)
print("a snapshot takes", snapshot.nbytes, "bytes")
restored = pickle.loads(pickle.dumps(scene))
print("a saved game holds", len(restored), "nodes")

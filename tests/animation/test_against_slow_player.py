"""A crowd under random orders, beside a slow reference for each of its members."""

import pickle

import numpy as np
import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from hypothesis.stateful import run_state_machine_as_test as run_machine

from rotorkit import Scene, batch
from rotorkit.animation import Animation, Channel, Clip, Player, Rig
from support.slow_player import SlowLayer, SlowPlayer

COUNT = 3
PARENTS = [-1, 0, 1, 1, 0, 4]
SIZE = len(PARENTS)
MORPHS = {2: np.linspace(0, 0.4, 5)}
COLUMNS = {"position": "positions", "rotor": "rotors", "scale": "scales"}
KEYS = [*((target, path) for target in range(SIZE) for path in [*COLUMNS, "visible"]), (2, "morph_weights")]


def random_values(rng, path, count):
    if path == "rotor":
        return batch.from_rotvec(rng.uniform(-0.25, 0.25, (count, 3)))
    if path == "visible":
        return rng.integers(0, 2, (count, 1)).astype(float)
    return rng.uniform(0.5, 2, (count, 5 if path == "morph_weights" else 3))


def random_clip(rng, index):
    """It ends as it begins, so that it does not matter on which side of its end rounding puts a loop."""
    duration, channels = [1, 0.75, 1.5, 0.5][index], []
    timelines = [np.r_[0, np.sort(rng.uniform(0, duration, keys)), duration] for keys in (1, 3)]
    for number in rng.choice(len(KEYS), 9, replace=False):
        (target, path), times = KEYS[number], timelines[rng.integers(2)]
        values = random_values(rng, path, len(times))
        values[-1] = values[0]
        curve = rng.choice(["linear", "linear", "step", "cubic", "constant"]) if path != "visible" else "step"
        if curve == "constant":
            values[:], curve = values[0], "linear"
        if curve == "cubic":
            slopes = rng.uniform(-0.1, 0.1, (2, *values.shape))
            values = np.stack([slopes[0], values, slopes[1]], axis=1)
        channels.append(Channel(target, path, times, values, str(curve)))
    markers = {"step": rng.uniform(0, duration, 2), f"own {index}": rng.uniform(0, duration)}
    return Clip(channels, f"clip {index}").with_markers(markers)


CLIP = st.integers(0, 3)
FADE = st.sampled_from([0, 0.23, 0.61])
LAYER = st.integers(0, 3)
WHO = st.none() | st.lists(st.integers(0, COUNT - 1), min_size=1, unique=True)
SEED = st.integers(0, 1000)


class Crowd(RuleBasedStateMachine):
    @initialize(seed=SEED, overwrite=st.booleans())
    def make(self, seed, overwrite):
        rng = np.random.default_rng(seed)
        clips = [random_clip(rng, index) for index in range(4)]
        nodes = Scene().add_many([-1 if p < 0 else p + i * SIZE for i in range(COUNT) for p in PARENTS])
        for path, name in COLUMNS.items():
            setattr(nodes, name, random_values(rng, path, len(nodes)))
        self.rig = Rig(nodes, COUNT, MORPHS)
        self.player = Player([Animation(clip, self.rig) for clip in clips], overwrite=overwrite)
        owned = {(channel.target, channel.path) for clip in clips for channel in clip.channels}
        owned |= {(target, path) for target in range(1, SIZE) for path in COLUMNS}
        self.slow = [SlowPlayer(clips, self.pose(i), owned if overwrite else None) for i in range(COUNT)]
        self.overwrite = overwrite

    def pose(self, instance):
        pose = {}
        for target, node in enumerate(self.rig.nodes[instance * SIZE : (instance + 1) * SIZE]):
            if node.is_alive:
                pose |= {(target, path): np.array(getattr(node, path)) for path in COLUMNS}
                pose[target, "visible"] = np.array([float(node.visible)])
        return pose | {(2, "morph_weights"): self.rig.morph_weights[2][instance].copy()}

    def living(self, who=None):
        return [i for i in (range(COUNT) if who is None else who) if self.rig.nodes.alive_mask()[i * SIZE]]

    def layer(self, number):
        return self.player.layers[number % len(self.player.layers)]

    def members(self, number, who):
        return [
            (i, self.slow[i], self.slow[i].layers[number % len(self.player.layers)]) for i in self.living(who)
        ]

    @rule(
        number=LAYER,
        clip=CLIP,
        fade=FADE,
        loop=st.sampled_from([True, False, "pingpong"]),
        speed=st.sampled_from([1, 1.7, -0.9]),
        who=WHO,
        restart=st.booleans(),
    )
    def play(self, number, clip, fade, loop, speed, who, restart):
        self.layer(number).play(clip, fade=fade, loop=loop, speed=speed, instances=who, restart=restart)
        for _, slow, layer in self.members(number, who):
            slow.play(layer, clip, fade, loop, speed, restart)

    @rule(
        number=LAYER,
        clips=st.sampled_from([(0, 1), (1, 0), (0, 1, 2), (2, 3)]),
        seed=SEED,
        fade=FADE,
        sync=st.booleans(),
        who=WHO,
    )
    def blend(self, number, clips, seed, fade, sync, who):
        weights = np.random.default_rng(seed).uniform(-0.3, 2, (len(clips), COUNT)).clip(0)
        weights[0] += 0.01
        given = weights if who is None else weights[:, who]
        self.layer(number).blend(dict(zip(clips, given, strict=True)), fade, sync, who)
        for i, slow, layer in self.members(number, who):
            slow.blend(layer, dict(sorted(zip(clips, weights[:, i], strict=True))), fade, sync)

    @rule(number=LAYER, fade=FADE, who=WHO)
    def stop(self, number, fade, who):
        self.layer(number).stop(fade, who)
        for _, slow, layer in self.members(number, who):
            slow.stop(layer, fade)

    @precondition(lambda self: len(self.player.layers) < 4 and self.rig.nodes[:SIZE].is_alive)
    @rule(kind=st.sampled_from(["whole", "arm", "graded"]), additive=st.booleans())
    def add_layer(self, kind, additive):
        nodes = self.rig.nodes
        mask, by_target = {
            "whole": (None, None),
            "arm": (nodes[1], {1: 1, 2: 1, 3: 1}),
            "graded": ({nodes[3]: 0, nodes[0]: 0.4, nodes[1]: 1}, {0: 0.4, 1: 1, 2: 1, 4: 0.4, 5: 0.4}),
        }[kind]
        self.player.add_layer(mask, additive)
        for slow in self.slow:
            slow.layers.append(SlowLayer(by_target, additive))

    @rule(number=LAYER, weights=st.lists(st.sampled_from([0, 0.3, 0.8, 1]), min_size=COUNT, max_size=COUNT))
    def set_weight(self, number, weights):
        self.layer(number).weight = weights
        for i, slow, layer in self.members(number, None):
            slow.set_weight(layer, weights[i])

    @rule(seed=SEED)
    def move_by_hand(self, seed):
        rng = np.random.default_rng(seed)
        for i in self.living():
            target, path = rng.integers(SIZE), rng.choice(list(COLUMNS))
            group = self.rig.nodes[i * SIZE + target :][:1]
            if group.is_alive:
                setattr(group, COLUMNS[path], random_values(rng, path, 1))
                self.slow[i].scene[target, path] = getattr(group, COLUMNS[path])[0]

    @rule(member=st.integers(SIZE, COUNT * SIZE - 1))
    def remove(self, member):
        if self.rig.nodes.alive_mask()[member]:
            self.rig.nodes[member].remove()
            self.newcomers = self.rig.nodes.scene.add_many([-1] * 3)  # They take the rows that were freed.

    @rule()
    def save_and_load(self):
        events = [event[:2] for event in self.player.events]
        self.player, self.rig = pickle.loads(pickle.dumps((self.player, self.rig)))
        assert [event[:2] for event in self.player.events] == events

    @rule(dt=st.sampled_from([0, 0.017, 0.113, 0.37, 3.1]))
    def update(self, dt):
        playing = [self.slow[i].update(dt) for i in self.living()]
        assert self.player.update(dt) == any(playing)
        seen = [(i, name, self.player.animations.index(each)) for name, i, each in self.player.events]
        assert sorted(seen) == sorted((i, *event) for i in self.living() for event in self.slow[i].events)

    @rule()
    def next_frame(self):
        self.update(0.071)

    @invariant()
    def poses_agree(self):
        for i in self.living():
            for (target, path), value in self.pose(i).items():
                expected = self.slow[i].scene[target, path]
                sign = np.sign(value @ expected) if path == "rotor" else 1
                assert np.abs(value - sign * expected).max() < 1e-11, (i, target, path)
        if newcomers := getattr(self, "newcomers", None):
            assert (newcomers.world_matrices() == np.eye(4)).all() and newcomers.visible.all()

    @invariant()
    def states_agree(self):
        for number, layer in enumerate(self.player.layers):
            playing, finished = layer.playing, layer.finished
            for i, slow, own in self.members(number, None):
                assert playing[i] == (own.states[-1].lead if own.states and own.states[-1].weights else -1)
                assert finished[i] == slow.is_finished(own)


@pytest.mark.usefixtures("each_build")
def test_a_crowd_under_random_orders_does_what_the_reference_does():
    quick = settings(
        max_examples=20,
        stateful_step_count=40,
        deadline=None,
        derandomize=True,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    run_machine(Crowd, settings=quick)

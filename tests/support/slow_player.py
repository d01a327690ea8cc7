"""What docs/animation.md says a Player does, for one character, one property at a time, with SciPy.

A pose is {(target, path): value}. Rotors always go the short way, so keep them under half a turn apart.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.spatial.transform import Rotation

SLACK = 1e-10


def rotation(rotor):
    return Rotation.from_quat(np.multiply(rotor, (1, -1, -1, -1)), scalar_first=True)


def rotor(turn):
    return turn.as_quat(scalar_first=True) * (1, -1, -1, -1)


def mix(path, a, b, t):
    if t == 0 or t == 1 or a is b:
        return b if t == 1 else a
    if path == "visible":
        return b if t >= 0.5 else a
    if path == "rotor":
        start = rotation(a)
        return rotor((rotation(b) * start.inv()) ** t * start)
    return (1 - t) * a + t * b


def sample(channel, time):
    times, values = channel.times, channel.values
    time = min(max(time, times[0]), times[-1])
    key = int(np.sum(times <= time)) - 1
    if channel.interpolation == "cubic":
        value = values[key, 1]
        if key + 1 < len(times):
            ends, slopes = values[key : key + 2, 1], [values[key, 2], values[key + 1, 0]]
            value = CubicHermiteSpline(times[key : key + 2], ends, slopes)(time)
        return value / np.linalg.norm(value) if channel.path == "rotor" else value
    if channel.interpolation == "step" or key + 1 == len(times):
        return values[key]
    return mix(
        channel.path, values[key], values[key + 1], (time - times[key]) / (times[key + 1] - times[key])
    )


def changed(path, base, first, now):
    if path == "rotor":
        return rotor(rotation(base) * rotation(first).inv() * rotation(now))
    if path == "visible":
        return base if first == now else now
    return base * now / first if path == "scale" else base + now - first


def is_same(path, a, b):
    return np.allclose(a, b, 0, 1e-13) or (path == "rotor" and np.allclose(a, -b, 0, 1e-13))


def part(elapsed, duration):
    return 1 if elapsed >= duration else elapsed / duration


@dataclass
class State:
    kind: str  # "play", "blend", "sync" or "stop"
    weights: dict  # by index of clip
    loop: object = True
    speed: float = 1
    fade: float = 0
    faded: float = 0
    laps: dict = field(default_factory=dict)  # by clip: how many of its lengths it has gone, never wrapped
    earlier: dict = field(default_factory=dict)
    glide: float = 0
    glided: float = 0
    is_fresh: bool = True
    held: dict = field(default_factory=dict)

    def weight(self, clip):
        t = part(self.glided, self.glide)
        return self.weights[clip] if t == 1 else (1 - t) * self.earlier[clip] + t * self.weights[clip]

    def phase(self, clip):
        laps = self.laps[clip]
        return 1 - abs(laps % 2 - 1) if self.loop == "pingpong" else laps % 1 if self.loop else laps

    @property
    def lead(self):
        return max(sorted(self.weights), key=self.weights.get)


@dataclass
class SlowLayer:
    mask: dict | None = None
    additive: bool = False
    weight: float = 1
    states: list = field(default_factory=list)

    def share(self, target):
        return 1 if self.mask is None else self.mask.get(target, 0)


class SlowPlayer:
    """`scene` is the pose as it stands. Given `owned` properties, it is a Player with `overwrite`."""

    def __init__(self, clips, rest, owned=None):
        self.clips, self.rest, self.scene, self.owned = clips, rest, dict(rest), owned
        self.layers, self.events = [SlowLayer()], []

    def moved(self, layer):
        channels = [
            each for state in layer.states for clip in state.weights for each in self.clips[clip].channels
        ]
        return {(each.target, each.path) for each in channels if layer.share(each.target)}

    def state_value(self, layer, state, key, below):
        target, path = key
        value, total, most = below, 0, 0
        for index in sorted(state.weights):
            if not (weight := state.weight(index)):
                continue
            clip, own = self.clips[index], below
            for channel in clip.channels:
                if (channel.target, channel.path) == key:
                    own = sample(channel, state.phase(index) * clip.duration)
                    own = changed(path, below, sample(channel, 0), own) if layer.additive else own
            total += weight
            value = mix(path, value, own, (weight > most) * 1 if path == "visible" else weight / total)
            most = max(most, weight)
        return mix(path, below, value, layer.weight * layer.share(target))

    def value(self, key):
        # What a fade took from the scene had the upper layers in it, so they come back as it goes.
        below, openness = self.rest[key], 1
        for layer in self.layers:
            value, released = below, 1
            for state in layer.states:
                t = part(state.faded, state.fade)
                if key in state.held:
                    value, released = state.held[key], 0
                value = mix(key[1], value, self.state_value(layer, state, key, below), t)
                released += (1 - released) * t
            below, openness = mix(key[1], below, value, openness), openness * released
        return below

    def write(self):
        keys = self.owned or set().union(*map(self.moved, self.layers))
        self.scene |= {key: self.value(key) for key in keys}
        self.retire()

    def retire(self):
        for layer in self.layers:
            done = [i for i, state in enumerate(layer.states) if state.faded >= state.fade]
            if done:
                del layer.states[: done[-1] + (layer.states[done[-1]].kind == "stop")]

    def show(self):
        self.retire() if self.owned else self.write()

    def begin(self, layer, state):
        layer.states.append(state)
        if not state.fade:
            self.show()
        elif not self.owned:
            for key in self.moved(layer):
                if not is_same(key[1], self.scene[key], self.value(key)):
                    for each in [each for other in self.layers for each in other.states]:
                        each.held.pop(key, None)
                    state.held[key] = self.scene[key]

    def place(self, state, clip, laps):
        state.laps[clip] = laps if state.loop else min(max(laps, 0), 1)

    def play(self, layer, clip, fade, loop, speed, restart):
        if restart or not layer.states or set(layer.states[-1].weights) != {clip}:
            self.begin(layer, State("play", {clip: 1}, loop, speed, fade, laps={clip: float(speed < 0)}))

    def blend(self, layer, weights, fade, sync):
        weights = {clip: weight / sum(weights.values()) for clip, weight in weights.items()}
        kind, top = "sync" if sync else "blend", layer.states[-1] if layer.states else State("stop", {})
        if (top.kind, top.loop, set(top.weights)) == (kind, True, set(weights)):
            if top.weights != weights or (not fade and top.glided < top.glide):
                top.earlier = {clip: top.weight(clip) for clip in weights}
                top.weights, top.glide, top.glided = weights, fade, 0
                if not fade:
                    self.show()
            return
        shared = sorted(set(top.weights) & set(weights))
        goes_on = bool(shared) or top.kind == kind == "sync"
        state = State(kind, weights, True, top.speed if goes_on else 1, fade)
        state.is_fresh = top.is_fresh or not goes_on
        for clip in weights:
            if goes_on and sync:
                state.laps[clip] = top.phase(max(shared, key=top.weights.get) if shared else top.lead)
            else:
                state.laps[clip] = top.phase(clip) if clip in shared else float(state.speed < 0)
        self.begin(layer, state)

    def stop(self, layer, fade):
        if layer.states:
            top = layer.states[-1]
            if top.kind != "stop" or fade < top.fade - top.faded:
                self.begin(layer, State("stop", {}, False, fade=fade))

    def set_weight(self, layer, weight):
        is_new, layer.weight = layer.weight != weight, weight
        if is_new and layer.states:
            self.show()

    def is_finished(self, layer):
        if not layer.states:
            return True
        top = layer.states[-1]
        has_run_out = not top.loop and all(laps == (top.speed >= 0) for laps in top.laps.values())
        return has_run_out and top.faded >= top.fade

    def synced_laps(self, state, dt):
        first, last = (
            sum(self.clips[clip].duration * weight for clip, weight in each.items())
            for each in (state.earlier, state.weights)
        )
        gliding = max(min(dt, state.glide - state.glided), 0)
        nodes, shares = np.polynomial.legendre.leggauss(20)
        parts = (state.glided + (nodes + 1) / 2 * gliding) / (state.glide or 1)
        return (shares @ (gliding / 2 / (first + (last - first) * parts)) if gliding else 0) + (
            dt - gliding
        ) / last

    def crossed(self, state, clip, before, after):
        """The names of the events between two counts of laps."""
        way, names = math.copysign(1, state.speed), []
        rivals = [
            other
            for other, weight in state.weights.items()
            if state.kind == "sync" and (weight, -other) > (state.weights[clip], -clip)
        ]
        points = [
            (time / self.clips[clip].duration, name)
            for name, times in self.clips[clip].markers.items()
            for time in times
            if not any(name in self.clips[other].markers for other in rivals)
        ]
        if state.is_fresh:
            names += [name for point, name in points if abs(point - before) < SLACK]
        if not rivals:
            points.append((float(way > 0), "loop" if state.loop else "end"))
        for lap in (
            range(math.floor(min(before, after)) - 2, math.ceil(max(before, after)) + 2)
            if state.loop
            else [0]
        ):
            for point, name in points:
                is_back = state.loop == "pingpong" and lap % 2 and name != "loop"
                if is_back and point in (0, 1):
                    continue
                if way * before < way * (lap + (1 - point if is_back else point)) - SLACK <= way * after:
                    names.append(name)
        return [(name, clip) for name in names]

    def update(self, dt):
        was_playing = not all(map(self.is_finished, self.layers))
        self.events = []
        for layer in self.layers:
            for state in layer.states:
                together = self.synced_laps(state, dt) if state.kind == "sync" else None
                for clip, before in list(state.laps.items()):
                    step = dt / self.clips[clip].duration if together is None else together
                    self.place(state, clip, before + state.speed * step)
                    if state is layer.states[-1] and dt and state.weights[clip]:
                        self.events += self.crossed(state, clip, before, state.laps[clip])
                state.is_fresh &= not dt
                state.faded += dt
                state.glided += dt
        if was_playing or self.owned:
            self.write()
        return was_playing

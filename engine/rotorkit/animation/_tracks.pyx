# cython: boundscheck=False, wraparound=False
"""A clip's keys in flat arrays, and the loop that samples them into a scene."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.string cimport memcpy

from .._core.formulas cimport _rotors as f
from .._core.formulas._rotors cimport rot
from .._core.lanes._lanes cimport strided
from .._core.formulas._vectors cimport lerp, load_vec, store_vec, vec
from ..scene._graph cimport NodeGroup, checked_rows
from ..scene._store cimport Store, position_of, rotor_of, scale_of, touch

import numpy as np

cdef enum Path:
    POSITION, ROTOR, SCALE, MORPH_WEIGHTS

cdef enum Interpolation:
    STEP, LINEAR, CUBIC

cdef dict PATHS = {"position": POSITION, "rotor": ROTOR, "scale": SCALE, "morph_weights": MORPH_WEIGHTS}
cdef dict INTERPOLATIONS = {"step": STEP, "linear": LINEAR, "cubic": CUBIC}

# A key of a linear rotor track also holds the turn to the next key, so that a slerp needs no arc tangent.
cdef struct RotorKey:
    rot rotor
    vec plane
    double angle

cdef struct Track:
    Py_ssize_t target
    Path path
    Interpolation interpolation
    Py_ssize_t width  # numbers in a value
    Py_ssize_t stride  # numbers in a key
    Py_ssize_t last_key
    double* times
    double* keys

# A time, as the key at or before it and the part of the way to the next.
cdef struct Moment:
    Py_ssize_t key
    double fraction
    double interval


cdef inline Moment locate(const Track* track, double time) noexcept nogil:
    cdef const double* times = track.times
    cdef Py_ssize_t key = 0, half, remaining = track.last_key
    if time < times[0]:
        return Moment(0, 0, 0)
    if not time < times[remaining]:
        return Moment(remaining, 0, 0)
    while remaining > 1:  # Written to compile without branches, which a crowd's times would defeat.
        half = remaining >> 1
        key += half * (times[key + half] <= time)
        remaining -= half
    return Moment(key, (time - times[key]) / (times[key + 1] - times[key]), times[key + 1] - times[key])


cdef inline double sample_number(const Track* track, Moment at, Py_ssize_t column) noexcept nogil:
    cdef Py_ssize_t width = track.width
    cdef const double* value = track.keys + at.key * track.stride + column
    cdef double t = at.fraction, u = 1 - t
    if track.interpolation == CUBIC:
        value += width  # It lies between the slope coming in and the slope going out.
    if t == 0 or track.interpolation == STEP:
        return value[0]
    if track.interpolation == LINEAR:
        return value[0] + t * (value[width] - value[0])
    return (
        u * u * ((1 + 2 * t) * value[0] + t * at.interval * value[width])
        + t * t * ((1 + 2 * u) * value[3 * width] - u * at.interval * value[2 * width]))


cdef inline vec sample_vector(const Track* track, Moment at, Py_ssize_t column) noexcept nogil:
    return vec(
        sample_number(track, at, column),
        sample_number(track, at, column + 1),
        sample_number(track, at, column + 2))


cdef inline rot sample_rotor(const Track* track, Moment at) noexcept nogil:
    cdef const RotorKey* key
    cdef rot r
    if track.interpolation == LINEAR:
        key = <RotorKey*>track.keys + at.key
        return f.unit(f.product(f.from_plane_angle(key.plane, key.angle * at.fraction), key.rotor))
    r = f.even(sample_number(track, at, 0), sample_vector(track, at, 1))
    if r.s == r.b.x == r.b.y == r.b.z == 0:  # A spline from R to -R can pass through zero.
        at.fraction = 0
        r = f.even(sample_number(track, at, 0), sample_vector(track, at, 1))
    return f.unit(r)


cdef inline void write_node(
    Store* store, int row, const Track* track, Moment at, double weight
) noexcept nogil:
    cdef double* target
    cdef rot r
    cdef vec v
    if track.path == ROTOR:
        target, r = rotor_of(store, row), sample_rotor(track, at)
        if weight < 1:
            r = f.unit(f.slerp(f.load_rot(strided(target, 0)), r, weight, True))
        f.store_rot(strided(target, 0), r)
    else:
        target = position_of(store, row) if track.path == POSITION else scale_of(store, row)
        store.has_scales |= track.path == SCALE
        v = sample_vector(track, at, 0)
        if weight < 1:
            v = lerp(load_vec(strided(target, 0), 0), v, weight)
        store_vec(strided(target, 0), 0, v)
    touch(store, row)


cdef inline void write_morph(double* target, const Track* track, Moment at, double weight) noexcept nogil:
    cdef Py_ssize_t column
    for column in range(track.width):
        target[column] = sample_number(track, at, column) * weight + (
            target[column] * (1 - weight) if weight < 1 else 0)


cdef object rotor_keys(const double[:, ::1] rotors):
    cdef Py_ssize_t i, count = rotors.shape[0]
    cdef double[:, ::1] table = np.empty((count, sizeof(RotorKey) // sizeof(double)))
    cdef RotorKey* keys = <RotorKey*>&table[0, 0]
    cdef rot turn
    for i in range(count):
        memcpy(&keys[i].rotor, &rotors[i, 0], sizeof(rot))
    for i in range(count):
        turn = f.relative(keys[i].rotor, keys[min(i + 1, count - 1)].rotor, True)
        keys[i].plane, keys[i].angle = f.plane_of(turn), f.angle_of(turn)
    return table.base


cdef double* first_of(const double[::1] array):
    return <double*>&array[0]


@cython.final
cdef class Tracks:
    """Made from Channels, which have checked their keys."""

    cdef Track* tracks
    cdef Py_ssize_t count
    cdef list arrays  # What the tracks point into.

    def __cinit__(self, tuple channels not None):
        self.tracks = <Track*>PyMem_Malloc(len(channels) * sizeof(Track))
        if self.tracks == NULL:
            raise MemoryError()
        self.arrays = []
        timelines = {}  # Channels with equal times share them, and so share one search.
        for channel in channels:
            times = timelines.setdefault(channel.times.tobytes(), channel.times)
            is_slerp = channel.path == "rotor" and channel.interpolation == "linear"
            keys = (rotor_keys(channel.values) if is_slerp else channel.values).ravel()
            self.arrays += [times, keys]
            self.tracks[self.count] = Track(
                channel.target, PATHS[channel.path], INTERPOLATIONS[channel.interpolation],
                channel.values.shape[channel.values.ndim - 1], len(keys) // len(times), len(times) - 1,
                first_of(times), first_of(keys))
            self.count += 1

    def __dealloc__(self):
        PyMem_Free(self.tracks)

    def apply(
        self,
        NodeGroup nodes not None,
        const double[::1] times not None,
        double weight,
        double[:, ::1] morph_weights not None,
        const Py_ssize_t[::1] morph_columns not None,
    ):
        """Poses each of len(times) equal runs of `nodes`, and the same row of `morph_weights`."""
        cdef Py_ssize_t instance, i, size = nodes.count // max(times.shape[0], 1)
        cdef const Track* track
        cdef const double* searched
        cdef Moment at = Moment(0, 0, 0)
        if morph_weights.shape[0] != times.shape[0] or morph_columns.shape[0] != self.count:
            raise ValueError("the clip does not fit the rig")
        for i in range(self.count):
            track = self.tracks + i
            if track.target >= size or (
                track.path == MORPH_WEIGHTS
                and not 0 <= morph_columns[i] <= morph_weights.shape[1] - track.width
            ):
                raise ValueError("the clip does not fit the rig")

        cdef const int* rows = checked_rows(nodes)
        cdef Store* store = &nodes.owner.store
        for instance in range(times.shape[0]):
            searched = NULL
            for i in range(self.count):
                track = self.tracks + i
                if track.times != searched:
                    at, searched = locate(track, times[instance]), track.times
                if track.path == MORPH_WEIGHTS:
                    write_morph(&morph_weights[instance, morph_columns[i]], track, at, weight)
                else:
                    write_node(store, rows[instance * size + track.target], track, at, weight)

# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""What a frame draws: every shown instance's record for the vertex shader, its bounds and its palette."""

cimport cython
cimport numpy as cnp
from libc.math cimport fabs
from libc.stdint cimport int32_t, uint8_t, uint64_t

from .._core.formulas._affine cimport affine, map_point
from .._core.formulas._boxes cimport box, half_of, mapped_half, middle_of, read_affine, sizes, volume_of
from .._core.formulas._vectors cimport add, dot, subtract, vec
from ..animation._joints cimport MATRIX_ENTRY, ROTOR_ENTRY, Joints
from ..model._geometry cimport Placement, uploaded_box
from ..scene._graph cimport NodeGroup, living_rows, refresh_rows
from ..scene._store cimport Store, is_world_visible, world_of

import numpy as np

cnp.import_array()

cdef enum:
    CHUNK = 256  # rows that stay in the cache between refreshing and reading

cdef enum Side:
    PLAIN
    MIRRORED
    UNDRAWN

# The instance attributes of shaders/mesh.vert.
cdef struct Record:
    float rows[12]
    float color[4]
    int32_t first_palette_row
    int32_t first_weight

cdef struct Extent:
    float middle[3]
    float half[3]

# A skin's instance, for the meshes that it carries.
cdef struct Carried:
    affine frame
    Py_ssize_t first_number  # in the palettes; -1 until it is made
    bint mirrored

# The six planes of a view, and how far float32 may move a point across them.
cdef struct Frustum:
    vec normals[6]
    double offsets[6]
    vec blur
    double blur_offset

RECORD_BYTES = sizeof(Record)
cdef uint64_t uploads = 0


@cython.final
cdef class Entry:
    """One part of a drawable."""

    cdef public Placement placement
    cdef public bint visible
    cdef const float[:, :] tints
    cdef uint64_t upload  # the last that took it in
    cdef Py_ssize_t first, end

    def set_colors(self, const float[:, :] colors not None):
        """RGBA: one row for all nodes, or one for each."""
        if colors.shape[1] != 4 or colors.shape[0] not in (1, self.placement.nodes.count):
            raise ValueError("the colours do not fit the nodes")
        self.tints = colors


@cython.final
cdef class Lot:
    """All entries that one draw call can show."""

    cdef readonly dict entries  # as an ordered set
    cdef readonly object painter
    cdef float color[4]
    cdef bint blended, solid
    cdef Py_ssize_t first, count  # its records in the last upload
    cdef Py_ssize_t start, room  # its part of the instance buffer, which seldom moves

    def __cinit__(self, painter, color, bint blended, bint solid):
        self.entries, self.painter, self.color, self.blended, self.solid = {}, painter, color, blended, solid


@cython.final
cdef class Watch:
    """Tells when all of a drawable's nodes have been removed."""

    cdef list groups
    cdef readonly object owner

    def __cinit__(self, owner, list groups not None):
        self.owner, self.groups = owner, [<NodeGroup?>group for group in groups if len(group)]


def bereft(list watches not None):
    """The owners that had nodes and have none left."""
    cdef Watch watch
    cdef NodeGroup group
    cdef list owners = []
    for watch in watches:
        for group in watch.groups:
            living_rows(group)
            if group.removed < group.count:
                break
        else:
            if watch.groups:
                owners.append(watch.owner)
    return owners


cdef cnp.ndarray roomy(cnp.ndarray array, Py_ssize_t size):
    if size <= cnp.PyArray_DIM(array, 0) <= 8 * size + 65536:
        return array
    return np.zeros(size + size // 4 + 1, array.dtype)


cdef inline void put(float* out, vec v) noexcept nogil:
    out[0], out[1], out[2] = <float>v.x, <float>v.y, <float>v.z


cdef Frustum frustum_of(const double[:, ::1] clip, const double[:, ::1] scope, double widening) noexcept:
    cdef Frustum view
    cdef int plane, axis
    cdef double sign, w
    view.blur, view.blur_offset = vec(0, 0, 0), 0
    for plane in range(6):
        axis, sign, w = plane // 2, 1 - 2 * (plane % 2), widening if plane < 4 else 1
        view.normals[plane] = vec(
            w * clip[3, 0] + sign * clip[axis, 0], w * clip[3, 1] + sign * clip[axis, 1],
            w * clip[3, 2] + sign * clip[axis, 2])
        view.offsets[plane] = w * clip[3, 3] + sign * clip[axis, 3]
    for axis in range(4):
        view.blur = add(view.blur, vec(4e-6 * scope[axis, 0], 4e-6 * scope[axis, 1], 4e-6 * scope[axis, 2]))
        view.blur_offset += 4e-6 * scope[axis, 3]
    return view


cdef inline bint is_outside(const Frustum* view, const Extent* extent) noexcept nogil:
    cdef vec middle = vec(extent.middle[0], extent.middle[1], extent.middle[2])
    cdef vec half = vec(extent.half[0], extent.half[1], extent.half[2])
    cdef double blur = dot(view.blur, add(sizes(middle), half)) + view.blur_offset, height
    cdef int plane
    for plane in range(6):
        height = dot(view.normals[plane], middle) + view.offsets[plane]
        if height < 0 and height + dot(sizes(view.normals[plane]), half) + blur < 0:
            return True
    return False


@cython.final
cdef class Gathered:
    """The scene as `gather` found it. `arrange` may then serve any number of views."""

    cdef cnp.ndarray records, extents, sides, carried, seen
    cdef readonly cnp.ndarray palettes, weights, arranged
    cdef readonly Py_ssize_t palette_size, weight_count
    cdef readonly list blended  # (lot, first record, end)
    cdef list lots
    cdef Py_ssize_t count, buffer_end
    cdef uint64_t upload
    cdef vec origin
    cdef bint by_rotors

    def __cinit__(self):
        self.records = self.extents = self.sides = self.carried = np.zeros(0, np.uint8)
        self.seen = self.arranged = np.zeros(0, np.uint8)
        self.palettes = self.weights = np.zeros(0, np.float32)
        self.lots, self.blended = [], []

    def gather(self, list lots not None, origin, bint by_rotors):
        global uploads
        cdef Lot lot
        cdef Entry entry
        uploads += 1
        self.lots, self.blended, self.upload, self.by_rotors = [], [], uploads, by_rotors
        self.origin.x, self.origin.y, self.origin.z = origin
        self.make_room(lots)
        for lot in lots:
            lot.first = self.count
            for entry in lot.entries:
                if entry.visible:
                    self.take(lot, entry)
            lot.count = self.count - lot.first
            if not lot.count <= lot.room <= 4 * lot.count + 64:
                lot.room = lot.count + lot.count // 4
            if lot.blended:
                self.blended.append((lot, lot.first, self.count))
            else:
                lot.start = self.buffer_end
                self.buffer_end += lot.room
        self.lots = lots

    cdef int make_room(self, list lots) except -1:
        cdef Py_ssize_t records = 0, weights = 0, numbers = 0, instances = 0
        cdef Placement part
        cdef Lot lot
        cdef Entry entry
        for lot in lots:
            for entry in lot.entries:
                if entry.visible:
                    part = entry.placement
                    part.prepare(self.by_rotors)
                    records += part.nodes.count
                    weights += <Py_ssize_t>part.nodes.count * part.morph_count
                    if part.skin is not None and part.skin.upload != self.upload:
                        part.skin.upload, part.skin.first_carried = self.upload, instances
                        instances += part.skin.count
                        numbers += part.skin.joints.count
        self.records = roomy(self.records, records * sizeof(Record))
        self.extents, self.sides = roomy(self.extents, records * sizeof(Extent)), roomy(self.sides, records)
        self.carried = roomy(self.carried, instances * sizeof(Carried))
        self.weights = roomy(self.weights, weights)
        self.palettes = roomy(self.palettes, numbers * (ROTOR_ENTRY if self.by_rotors else MATRIX_ENTRY))
        self.count = self.palette_size = self.weight_count = self.buffer_end = 0
        for records in range(instances):
            (<Carried*>cnp.PyArray_DATA(self.carried))[records].first_number = -1
        return 0

    cdef const Carried* carried_by(self, Joints skin, int instance) except NULL:
        cdef Py_ssize_t i, size = <Py_ssize_t>skin.size * (ROTOR_ENTRY if self.by_rotors else MATRIX_ENTRY)
        if skin.upload != self.upload:
            raise RuntimeError("a skin, or this renderer, was changed by another thread during an upload")
        cdef Carried* carried = <Carried*>cnp.PyArray_DATA(self.carried) + skin.first_carried + instance
        cdef float* out = <float*>cnp.PyArray_DATA(self.palettes) + self.palette_size
        if carried.first_number < 0:
            skin.pose(instance, self.by_rotors)
            for i in range(size):
                out[i] = <float>skin.entries[i]
            carried.frame, carried.mirrored = skin.frame, skin.mirrored
            carried.first_number = self.palette_size
            self.palette_size += size
        return carried

    cdef int take(self, Lot lot, Entry entry) except -1:
        cdef Placement part = entry.placement
        part.prepare(self.by_rotors)
        cdef const int* rows = part.nodes.rows
        cdef Store* store = &part.nodes.owner.store
        cdef Record* record = <Record*>cnp.PyArray_DATA(self.records) + self.count
        cdef Extent* extent = <Extent*>cnp.PyArray_DATA(self.extents) + self.count
        cdef uint8_t* sides = <uint8_t*>cnp.PyArray_DATA(self.sides)
        cdef float* weights = <float*>cnp.PyArray_DATA(self.weights)
        cdef const float* palettes = <float*>cnp.PyArray_DATA(self.palettes)
        cdef bint one_tint = entry.tints.shape[0] != part.nodes.count
        if (
            self.count + part.nodes.count > cnp.PyArray_DIM(self.sides, 0)
            or (self.count + part.nodes.count) * sizeof(Record) > <size_t>cnp.PyArray_DIM(self.records, 0)
            or (self.count + part.nodes.count) * sizeof(Extent) > <size_t>cnp.PyArray_DIM(self.extents, 0)
            or self.weight_count + <Py_ssize_t>part.nodes.count * part.morph_count > len(self.weights)
        ):
            raise RuntimeError("this renderer was changed by another thread during an upload")
        cdef const Carried* carried
        cdef affine frame
        cdef box posed
        cdef vec middle = part.shape.middle, half = part.shape.half, slack = vec(0, 0, 0), blur
        cdef int i, k
        entry.upload, entry.first, entry.end = self.upload, self.count, self.count
        for i in range(part.nodes.count):
            if part.skin is None and i % CHUNK == 0:
                refresh_rows(store, rows + i, min(part.nodes.count - i, <int>CHUNK))
            if not rows[i] or not is_world_visible(store, rows[i]):
                continue
            record.first_weight = self.weight_count
            if part.morph_count:
                slack = part.morph_half(i)
                half = add(part.shape.half, slack)
                for k in range(part.morph_count):
                    weights[self.weight_count + k] = <float>part.weight(i, k)
                self.weight_count += part.morph_count
            if part.skin is None:
                frame = read_affine(world_of(store, rows[i]))
                sides[self.count] = MIRRORED if volume_of(frame) < 0 else PLAIN
            else:
                carried = self.carried_by(part.skin, i)
                frame, sides[self.count] = carried.frame, MIRRORED if carried.mirrored else PLAIN
                record.first_palette_row = carried.first_number // 4
                posed = uploaded_box(part.shape, palettes + carried.first_number, slack, self.by_rotors)
                middle, half = middle_of(posed), half_of(posed)
            frame.origin = subtract(frame.origin, self.origin)
            put(record.rows, vec(frame.x.x, frame.y.x, frame.z.x))
            put(record.rows + 4, vec(frame.x.y, frame.y.y, frame.z.y))
            put(record.rows + 8, vec(frame.x.z, frame.y.z, frame.z.z))
            record.rows[3], record.rows[7] = <float>frame.origin.x, <float>frame.origin.y
            record.rows[11] = <float>frame.origin.z
            for k in range(4):
                record.color[k] = lot.color[k] * entry.tints[0 if one_tint else i, k]
            # The GPU rounds vertices that are far from their own origin.
            blur = vec(1e-6 * fabs(middle.x), 1e-6 * fabs(middle.y), 1e-6 * fabs(middle.z))
            put(extent.middle, map_point(frame, middle))
            put(extent.half, mapped_half(frame, add(half, blur)))
            record, extent, self.count = record + 1, extent + 1, self.count + 1
        entry.end = self.count
        return 0

    def forget(self, Entry entry not None):
        """Leaves an entry out until the next `gather`."""
        if entry.upload == self.upload and self.lots:
            self.sides[entry.first:entry.end] = UNDRAWN

    def arrange(self, const double[:, ::1] clip not None, const double[:, ::1] scope not None):
        """Culls, puts the opaque records in `arranged`, and returns their runs: (painter, first, count,
        mirrored). `clip` takes points to clip space, and `scope` is the same product of absolute values."""
        self.seen = roomy(self.seen, self.count)
        self.arranged = roomy(
            self.arranged, (self.buffer_end + self.count * bool(self.blended)) * sizeof(Record))
        # Points and lines are some pixels wide.
        cdef Frustum exact = frustum_of(clip, scope, 1), wide = frustum_of(clip, scope, 1.5)
        cdef const Record* records = <Record*>cnp.PyArray_DATA(self.records)
        cdef const Extent* extents = <Extent*>cnp.PyArray_DATA(self.extents)
        cdef const uint8_t* sides = <uint8_t*>cnp.PyArray_DATA(self.sides)
        cdef uint8_t* seen = <uint8_t*>cnp.PyArray_DATA(self.seen)
        cdef Record* out = <Record*>cnp.PyArray_DATA(self.arranged)
        cdef const Frustum* view
        cdef Py_ssize_t i, start, end
        cdef int side, sides_seen
        cdef list runs = []
        cdef Lot lot
        for lot in self.lots:
            view, sides_seen = &exact if lot.solid else &wide, 0
            for i in range(lot.first, lot.first + lot.count):
                seen[i] = UNDRAWN if is_outside(view, extents + i) else sides[i]
                sides_seen |= 1 << seen[i]
            end = lot.start
            for side in range(0 if lot.blended else UNDRAWN):
                if sides_seen & 1 << side:
                    start = end
                    for i in range(lot.first, lot.first + lot.count):
                        if seen[i] == side:
                            out[end] = records[i]
                            end += 1
                    runs.append((lot.painter, start, end - start, side == MIRRORED))
        return runs

    def middles(self):
        """Of every record's bounds, (N, 3)."""
        return self.extents[:self.count * sizeof(Extent)].view(np.float32).reshape(-1, 6)[:, :3]

    def append(self, const Py_ssize_t[::1] order not None, const Py_ssize_t[::1] owners not None):
        """After `arrange`, adds see-through records in this order, each of the lot `blended[owner]`.

        Returns their runs, and how many records `arranged` then holds."""
        cdef Record* out = <Record*>cnp.PyArray_DATA(self.arranged)
        cdef const uint8_t* seen = <uint8_t*>cnp.PyArray_DATA(self.seen)
        cdef Py_ssize_t i, end = self.buffer_end, last = -1
        cdef list runs = []
        for i in range(order.shape[0]):
            if seen[order[i]] != UNDRAWN:
                if last < 0 or owners[last] != owners[i] or seen[order[last]] != seen[order[i]]:
                    run = [self.blended[owners[i]][0].painter, end, 0, seen[order[i]] == MIRRORED]
                    runs.append(run)
                out[end], last = (<Record*>cnp.PyArray_DATA(self.records))[order[i]], i
                end += 1
                run[2] += 1
        return runs, end

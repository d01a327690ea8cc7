from cpython.pycapsule cimport PyCapsule_New

from .._core.formulas cimport _rotors as f
from .._core.formulas._rotors cimport rot
from .._core.formulas._trig cimport circle, cos_sin
from .._core.formulas._vectors cimport add, lerp, select_vec, store_vec, subtract, vec
from .._core.lanes._lanes cimport (
    LANES, any_lane, both, equal, indexed, less, mask, real, select, splat,
)
from ..scene._store cimport Store, touch
from ._poses cimport (
    ALL_SLOTS, CUBIC, HOLD, LERP, POSITION, ROTOR, SCALE, SLERP, UNIT, VISIBLE, WIDE, Keys, Layout, Loops,
    Reel, Strip, longest_route, unit_of,
)

cdef enum:
    PARTS = WIDE // LANES  # how many steps cover a unit

# A time, as the key at or before it and the part of the way to the next.
cdef struct Moment:
    Py_ssize_t key
    double fraction
    double interval


cdef inline real get(const double* p, int component) noexcept nogil:
    return (<const real*>(p + WIDE * component))[0]


cdef inline void put(double* p, int component, real value) noexcept nogil:
    (<real*>(p + WIDE * component))[0] = value


cdef inline vec get_vec(const double* p) noexcept nogil:
    return vec(get(p, 0), get(p, 1), get(p, 2))


cdef inline void put_vec(double* p, vec v) noexcept nogil:
    put(p, 0, v.x)
    put(p, 1, v.y)
    put(p, 2, v.z)


cdef inline rot get_rot(const double* p) noexcept nogil:
    return f.even(get(p, 0), get_vec(p + WIDE))


cdef inline void put_rot(double* p, rot r) noexcept nogil:
    put(p, 0, r.s)
    put_vec(p + WIDE, r.b)


cdef inline Moment locate(const Reel* reel, double time) noexcept nogil:
    cdef const double* times = reel.times
    cdef Py_ssize_t key = 0, half, remaining = reel.last_key
    if time < times[0]:
        return Moment(0, 0, 0)
    if not time < times[remaining]:
        return Moment(remaining, 0, 0)
    while remaining > 1:  # Written to compile without branches, which a crowd's times would defeat.
        half = remaining >> 1
        key += half * (times[key + half] <= time)
        remaining -= half
    return Moment(key, (time - times[key]) / (times[key + 1] - times[key]), times[key + 1] - times[key])


cdef inline real straight(const double* key, const double* following, int c, real t) noexcept nogil:
    return get(key, c) + t * (get(following, c) - get(key, c))


cdef inline void sample_arc(const double* key, real t, double* out) noexcept nogil:
    # A key is a rotor, the rotor a half turn further along its arc, and half the arc's angle.
    cdef circle point = cos_sin(t * get(key, 8))
    cdef int c
    for c in range(4):
        put(out, c, get(key, c) * point.cos + get(key, 4 + c) * point.sin)


cdef inline void sample_spline(
    const double* key, const double* following, int width, Moment at, double* out
) noexcept nogil:
    # A key is the slope coming in, the value, and the slope going out.
    cdef real t = splat(at.fraction), u = splat(1 - at.fraction), interval = splat(at.interval)
    cdef rot r
    cdef int c
    for c in range(width):
        put(out, c, (
            u * u * ((1.0 + 2.0 * t) * get(key, width + c) + t * interval * get(key, 2 * width + c))
            + t * t * ((1.0 + 2.0 * u) * get(following, width + c) - u * interval * get(following, c))))
    if width == 4:
        r = get_rot(out)
        # A spline from R to -R can pass through zero.
        put_rot(out, f.unit(f.select_rot(is_zero(r), get_rot(key + 4 * WIDE), r)))


cdef inline mask is_zero(rot r) noexcept nogil:
    cdef real zero = splat(0.0)
    return both(both(equal(r.s, zero), equal(r.b.x, zero)), both(equal(r.b.y, zero), equal(r.b.z, zero)))


cdef inline void sample_strip(
    const Strip* strip, const double* key, const double* following, Moment at, double* out
) noexcept nogil:
    cdef real t = splat(at.fraction)
    cdef int c
    if strip.curve == LERP and strip.width == 3:
        put_vec(out, vec(
            straight(key, following, 0, t), straight(key, following, 1, t), straight(key, following, 2, t)))
    elif strip.curve == SLERP:
        sample_arc(key, t, out)
    elif strip.curve == HOLD:
        put(out, 0, get(key, 0))
        if strip.width > 1:
            put(out, 1, get(key, 1))
            put(out, 2, get(key, 2))
        if strip.width > 3:
            put(out, 3, get(key, 3))
    elif strip.curve == CUBIC:
        sample_spline(key, following, strip.width, at, out)
    else:
        put(out, 0, straight(key, following, 0, t))


cdef void sample(const Layout* shared, Keys keys, double time, double* pose) noexcept nogil:
    cdef Layout layout = shared[0]
    cdef real aligned[4 * PARTS]
    cdef double* spare = <double*>aligned
    cdef const Reel* reel
    cdef Strip strip
    cdef const double* key
    cdef const double* following
    cdef double* unit
    cdef double* out
    cdef Moment at
    cdef int r, s, k, c
    for r in range(keys.count):
        reel = keys.reels + r
        at = locate(reel, time)
        key = reel.keys + at.key * reel.stride
        following = key + (reel.stride if at.key < reel.last_key else 0)
        for s in range(reel.count):
            strip = reel.strips[s]
            unit = pose + UNIT * unit_of(&layout, &strip)
            out = unit if strip.slots == ALL_SLOTS else spare
            for k in range(PARTS):
                c = strip.column + k * LANES
                sample_strip(&strip, key + c, following + c, at, out + k * LANES)
            if strip.slots != ALL_SLOTS:
                for k in range(PARTS):
                    keep_slots(spare + k * LANES, strip.slots >> k * LANES, strip.width, unit + k * LANES)


cdef inline void keep_slots(const double* source, int slots, int width, double* out) noexcept nogil:
    cdef mask chosen = less(splat(0.0), slot_flags[slots & ALL_SLOTS])
    cdef int c
    for c in range(width):
        put(out, c, select(chosen, get(source, c), get(out, c)))


cdef inline real weight_at(double weight, const double* shares, Py_ssize_t step) noexcept nogil:
    return splat(weight) if shares == NULL else splat(weight) * get(shares + step * LANES, 0)


cdef inline Py_ssize_t offset_of(Py_ssize_t step) noexcept nogil:
    return <size_t>step // PARTS * UNIT + <size_t>step % PARTS * LANES


cdef inline void mix_vectors(
    const Layout* layout, const double* a, const double* b, double weight, const double* shares,
    double tipping, double* out,
) noexcept nogil:
    cdef Py_ssize_t step, at, end = layout.count
    cdef real t
    while end and layout.units[end - 1].kind == VISIBLE:
        end -= 1
    for step in range(layout.rotors * PARTS, end * PARTS):
        at = offset_of(step)
        put_vec(out + at, lerp(get_vec(a + at), get_vec(b + at), weight_at(weight, shares, step)))
    for step in range(end * PARTS, layout.count * PARTS):
        at, t = offset_of(step), weight_at(weight, shares, step)
        put_vec(out + at, select_vec(less(t, splat(tipping)), get_vec(a + at), get_vec(b + at)))


cdef void mix(
    const Layout* layout, const double* a, const double* b, double weight, const double* shares,
    double tipping, double* out,
) noexcept nogil:
    cdef Py_ssize_t step, at
    cdef real t
    cdef rot start, r
    cdef mask partial
    for step in range(layout.rotors * PARTS):
        at, t = offset_of(step), weight_at(weight, shares, step)
        start, partial = get_rot(a + at), less(t, splat(1.0))
        r = start
        if shares == NULL or any_lane(both(partial, less(splat(0.0), t))):
            r = f.slerp(start, get_rot(b + at), t, True)
        put_rot(out + at, f.select_rot(partial, r, get_rot(b + at)))
    mix_vectors(layout, a, b, weight, shares, tipping, out)


cdef bint fade(
    const Layout* layout, const double* a, const double* b, double weight, const double* shares,
    double* routes, double* out,
) noexcept nogil:
    cdef Py_ssize_t step, at
    cdef rot turn
    cdef bint is_long = False
    for step in range(layout.rotors * PARTS):
        at = offset_of(step)
        turn = f.relative(get_rot(a + at), get_rot(b + at), False)
        turn = f.weighted(turn, f.sign_of(f.overlap(turn, get_rot(routes + at))))
        put_rot(routes + at, turn)
        is_long |= any_lane(less(turn.s, splat(longest_route())))
    for step in range(layout.rotors * PARTS):
        at = offset_of(step)
        turn = f.power(get_rot(routes + at), weight_at(weight, shares, step))
        put_rot(out + at, f.product(turn, get_rot(a + at)))
    mix_vectors(layout, a, b, weight, shares, 0.5, out)
    return is_long


cdef inline real rescaled(real base, real first, real now) noexcept nogil:
    # There is no ratio to a scale of 0, so from there the difference is added.
    cdef mask flat = equal(first, splat(0.0))
    return select(flat, base + now, base * (now / select(flat, splat(1.0), first)))


cdef void add_change(
    const Layout* layout, const double* base, const double* first, double* pose
) noexcept nogil:
    cdef Py_ssize_t step, at
    cdef int c, kind
    for step in range(layout.count * PARTS):
        at, kind = offset_of(step), layout.units[step // PARTS].kind
        if kind == ROTOR:
            put_rot(pose + at, f.product(
                get_rot(base + at), f.product(f.reverse(get_rot(first + at)), get_rot(pose + at))))
        elif kind == SCALE:
            for c in range(3):
                put(pose + at, c, rescaled(get(base + at, c), get(first + at, c), get(pose + at, c)))
        elif kind == VISIBLE:
            put(pose + at, 0, select(
                equal(get(first + at, 0), get(pose + at, 0)), get(base + at, 0), get(pose + at, 0)))
        else:
            put_vec(pose + at, add(get_vec(base + at), subtract(get_vec(pose + at), get_vec(first + at))))


cdef inline void write_slots(
    Store* store, const int* rows, int slots, const double* unit, double* column, Py_ssize_t width
) noexcept nogil:
    cdef Py_ssize_t k, c
    for k in range(WIDE):
        if slots >> k & 1 and rows[k]:
            for c in range(width):
                column[rows[k] * width + c] = unit[WIDE * c + k]
            touch(store, rows[k])


cdef void write(
    const Layout* layout, double* pose, const unsigned char* chosen, const Store* shared, const int* all_rows
) noexcept nogil:
    cdef Store store = shared[0]
    cdef const int* rows
    cdef double* unit
    cdef double* column
    cdef Py_ssize_t u, k
    cdef int kind
    cdef bint whole
    for u in range(layout.count):
        kind, unit = layout.units[u].kind, pose + UNIT * u
        if kind > SCALE or not chosen[u]:
            continue
        rows = all_rows + layout.units[u].first
        whole = chosen[u] == ALL_SLOTS and rows[0] != 0 and rows[1] != 0 and rows[2] != 0 and rows[3] != 0
        column = store.positions if kind == POSITION else store.scales
        if not whole and kind == ROTOR:
            for k in range(PARTS):
                put_rot(unit + k * LANES, f.unit(get_rot(unit + k * LANES)))
            write_slots(&store, rows, chosen[u], unit, store.rotors, 4)
        elif not whole:
            write_slots(&store, rows, chosen[u], unit, column, 3)
        else:
            for k in range(PARTS):
                if kind == ROTOR:
                    f.store_rot(indexed(store.rotors, rows + k * LANES, 4), f.unit(get_rot(unit + k * LANES)))
                else:
                    store_vec(indexed(column, rows + k * LANES, 3), 0, get_vec(unit + k * LANES))
            for k in range(WIDE):
                touch(&store, rows[k])


cdef real slot_flags[ALL_SLOTS + 1]  # by set of slots: 1 in the lanes of its first ones


cdef void fill_slot_flags() noexcept:
    cdef int slots, k
    for slots in range(ALL_SLOTS + 1):
        for k in range(LANES):
            (<double*>(slot_flags + slots))[k] = slots >> k & 1


fill_slot_flags()
cdef Loops loops = Loops(sample, mix, fade, add_change, write)
table = PyCapsule_New(&loops, "rotorkit.animation_loops", NULL)

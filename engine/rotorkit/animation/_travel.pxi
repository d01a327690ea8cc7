# Root motion. Everything here is in the frame of the node that the motion goes into, the carrier.

# A node on the way down from the carrier to the one that travels.
cdef struct Link:
    # The slots of its rotor, position and scale in a pose; -1 if it is not in the rig, and so is fixed.
    Py_ssize_t slots[3]
    rot rotor
    vec position
    vec scale

cdef struct Chain:
    Link* links
    int count  # 0 if no motion is extracted
    vec up
    bint turns
    const int* carriers  # their rows, by instance; only good until Python code runs

# A turn about `up`, then a shift over the ground.
cdef struct Stride:
    double angle
    vec shift

# Where the travelling node is, and how its parent stands.
cdef struct Stance:
    vec position
    rot rotor
    rot parent_rotor
    vec parent_signs


cdef inline Stride new_stride(double angle, vec shift) noexcept nogil:
    # For Stride(angle, shift) Cython emits an unused conversion to Python.
    cdef Stride stride
    stride.angle, stride.shift = angle, shift
    return stride


cdef inline vec signs_of(vec scale) noexcept nogil:
    return vec(f.sign_of(scale.x), f.sign_of(scale.y), f.sign_of(scale.z))


cdef inline Link posed_link(const Chain* chain, int index, const double* pose) noexcept nogil:
    cdef Link link = chain.links[index]
    if link.slots[0] >= 0:
        link.rotor = slot_rotor(pose + link.slots[0])
        link.position, link.scale = slot_vector(pose + link.slots[1]), slot_vector(pose + link.slots[2])
    return link


cdef Stance stance_at(
    const Chain* chain, const Layout* layout, const ClipInfo* clip, const double* rest, double time,
    double* pose,
) noexcept nogil:
    # Only the chain's units of `pose` are filled in.
    cdef Stance stance
    cdef Link link
    cdef Py_ssize_t unit
    cdef vec signs = vec(1, 1, 1)
    cdef int i, k
    for i in range(chain.count):
        for k in range(3 if chain.links[i].slots[0] >= 0 else 0):
            unit = chain.links[i].slots[k] // UNIT * UNIT
            memcpy(pose + unit, rest + unit, UNIT * sizeof(double))
    loops.sample(layout, clip.chain_keys, time, pose)
    stance.position, stance.parent_signs = vec(0, 0, 0), signs
    stance.rotor = stance.parent_rotor = f.identity()
    for i in range(chain.count):
        link = posed_link(chain, i, pose)
        stance.parent_rotor, stance.parent_signs = stance.rotor, signs
        stance.rotor = f.product(stance.rotor, f.mirrored(link.rotor, signs))
        signs = vectors.stretched(signs, signs_of(link.scale))
        link = posed_link(chain, chain.count - 1 - i, pose)
        stance.position = vectors.add(
            link.position, f.sandwich(link.rotor, vectors.stretched(stance.position, link.scale)))
    return stance


cdef inline vec on_ground(const Chain* chain, vec v) noexcept nogil:
    return vectors.subtract(v, vectors.along(v, chain.up))


cdef inline vec turned(const Chain* chain, double angle, vec v) noexcept nogil:
    return f.sandwich(f.from_plane_angle(chain.up, angle), v) if angle else v


cdef double heading_change(const Chain* chain, Stance first, Stance now) noexcept nogil:
    if not chain.turns:
        return 0
    cdef rot twist = f.twist_about(f.relative(first.rotor, now.rotor, True), chain.up)
    return 2 * atan2(-vectors.dot(twist.b, chain.up), twist.s)


cdef Stride stride_between(const Chain* chain, Stance first, Stance now) noexcept nogil:
    cdef double angle = heading_change(chain, first, now)
    cdef vec shift = vectors.subtract(now.position, turned(chain, angle, first.position))
    return new_stride(angle, on_ground(chain, shift))


cdef inline Stride followed_by(const Chain* chain, Stride a, Stride b) noexcept nogil:
    cdef vec shift = vectors.add(a.shift, turned(chain, a.angle, b.shift))
    return new_stride(remainder(a.angle + b.angle, 2 * M_PI), shift)


cdef inline Stride undone(const Chain* chain, Stride a) noexcept nogil:
    return new_stride(-a.angle, vectors.negated(turned(chain, -a.angle, a.shift)))


cdef inline Stride between(Stride a, Stride b, double t) noexcept nogil:
    return new_stride(a.angle + t * (b.angle - a.angle), vectors.lerp(a.shift, b.shift, t))


cdef void keep_in_place(
    const Chain* chain, const Layout* layout, const ClipInfo* clip, const double* rest, double time,
    double* spare, double* pose,
) noexcept nogil:
    # Puts the travelling node back where, and facing as, it was in the clip's first frame.
    cdef Stance first = stance_at(chain, layout, clip, rest, 0, spare)
    cdef Stance now = stance_at(chain, layout, clip, rest, time, spare)
    cdef vec back = on_ground(chain, vectors.subtract(first.position, now.position))
    cdef Link link
    cdef int i
    for i in range(chain.count - 1):
        link = posed_link(chain, i, spare)
        if link.scale.x == 0 or link.scale.y == 0 or link.scale.z == 0:
            return
        back = vectors.unstretched(f.sandwich(f.reverse(link.rotor), back), link.scale)
    cdef rot turn = f.from_plane_angle(chain.up, -heading_change(chain, first, now))
    turn = f.mirrored(f.nested(f.reverse(now.parent_rotor), turn), now.parent_signs)
    link = posed_link(chain, chain.count - 1, pose)
    set_slot_rotor(pose + link.slots[0], f.product(turn, link.rotor))
    set_slot_vector(pose + link.slots[1], vectors.add(link.position, back))


cdef Stride last_stride(
    const Chain* chain, const Layout* layout, const ClipInfo* clip, const double* rest, const State* state,
    const Voice* voice, double* spare,
) noexcept nogil:
    cdef Stance first = stance_at(chain, layout, clip, rest, 0, spare)
    cdef Stance at = stance_at(chain, layout, clip, rest, time_at(state, clip, voice.earlier_clock), spare)
    cdef Stride lap, total = undone(chain, stride_between(chain, first, at))
    cdef double laps = fabs(voice.laps) if state.looping == LOOP else 0
    if laps:
        lap = stride_between(chain, first, stance_at(chain, layout, clip, rest, clip.duration, spare))
        if voice.laps < 0:
            lap = undone(chain, lap)
    while laps and isfinite(laps):
        if fmod(laps, 2):
            total = followed_by(chain, total, lap)
        lap, laps = followed_by(chain, lap, lap), floor(laps / 2)
    at = stance_at(chain, layout, clip, rest, time_at(state, clip, voice.clock), spare)
    return followed_by(chain, total, stride_between(chain, first, at))


cdef void carry(const Chain* chain, const Store* shared, int row, Stride stride) noexcept nogil:
    cdef Store store = shared[0]
    cdef rot rotor = f.load_rot(strided(rotor_of(&store, row), 0))
    cdef vec scale = vectors.load_vec(strided(scale_of(&store, row), 0), 0)
    cdef vec position = vectors.add(
        vectors.load_vec(strided(position_of(&store, row), 0), 0),
        f.sandwich(rotor, vectors.stretched(stride.shift, scale)))
    if not isfinite(position.x + position.y + position.z):
        return
    rotor = f.product(rotor, f.mirrored(f.from_plane_angle(chain.up, stride.angle), signs_of(scale)))
    vectors.store_vec(strided(position_of(&store, row), 0), 0, position)
    f.store_rot(strided(rotor_of(&store, row), 0), f.unit(rotor))
    touch(&store, row)

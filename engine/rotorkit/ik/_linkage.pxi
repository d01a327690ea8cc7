# A chain away from the scene: its joints, a pose of them, and how far that pose misses the goal.
#
# Directions are the world's. The first joint is the origin and the chain's length is the unit, so that
# the solver's constants suit every chain.

cdef struct Joint:
    Range allowed
    bint is_free
    rot rest
    affine lead  # from the frame in which it turns to what the joint before it turns
    rot carrier  # the part of the world attitude that lies between the two
    vec signs  # of all scales above it

cdef struct Setting:
    rot rotor
    Angles angles  # unless the joint is free
    vec to_tip  # in the frame in which the joint turns

cdef struct Pose:
    Setting* joints
    vec miss  # from the tip to the target
    vec turn_left  # from the tip's attitude to the wanted one: the plane times the angle
    double error  # both in one number

cdef struct Linkage:
    int count
    Joint* joints
    double reach  # 1, or infinity if a bone's length depends on which way it points
    vec target
    rot attitude
    double attitude_weight  # the length that counts as much as a radian; 0 if any attitude will do


cdef double read_linkage(
    Linkage* chain, const Store* store, const int* rows, affine parent, vec target
) noexcept nogil:
    # Takes in all but the joints' own rotors. Returns the unit of length.
    cdef int j, row
    cdef Joint* joint
    cdef vec signs, above = vec(1, 1, 1)
    cdef affine frame = parent
    cdef double size = 0
    chain.reach = 1
    for j in range(chain.count):
        joint = chain.joints + j
        if j:
            if not is_uniform(frame):
                chain.reach = INFINITY
            joint.lead = lead_to(store, &rows[j], &rows[j - 1])
            frame = carried(frame, rotor_in(store, &rows[j - 1]))
            size += length(map_direction(frame, joint.lead.origin))
            frame = compose(frame, joint.lead)
        joint.carrier, joint.signs = f.identity(), vec(1, 1, 1)
        row = parent_of(store, rows[j])
        while row != (rows[j - 1] if j else 0):
            signs = signs_of(scale_in(store, &row))
            joint.carrier = f.product(rotor_in(store, &row), f.mirrored(joint.carrier, signs))
            joint.signs = stretched(joint.signs, signs)
            row = parent_of(store, row)
        joint.carrier, joint.signs = f.mirrored(joint.carrier, above), stretched(joint.signs, above)
        above = stretched(joint.signs, signs_of(scale_in(store, &rows[j])))
    size = size if size > 0 else 1
    chain.target = over(subtract(target, map_point(parent, position_in(store, &rows[0]))), size)
    parent.x, parent.y, parent.z = over(parent.x, size), over(parent.y, size), over(parent.z, size)
    chain.joints[0].lead = parent
    return size


cdef inline bint is_uniform(affine frame) noexcept nogil:
    # To the precision of the scales in a file.
    cdef double size = length(frame.x)
    return skew_squared(by_rows(over(frame.x, size), over(frame.y, size), over(frame.z, size))) < 1e-10


cdef inline affine carried(affine frame, rot rotor) noexcept nogil:
    return compose(frame, from_pose(vec(0, 0, 0), rotor, vec(1, 1, 1)))


cdef inline void set_angles(const Joint* joint, Setting* setting, Angles angles) noexcept nogil:
    setting.angles = confined(angles, &joint.allowed)
    setting.rotor = f.product(joint.rest, turn_by(setting.angles, &joint.allowed))


cdef void set_rotor(const Joint* joint, Setting* setting, rot rotor) noexcept nogil:
    # To the nearest that the joint allows.
    cdef Angles angles
    setting.rotor = rotor
    if not joint.is_free:
        angles = angles_of(f.product(f.reverse(joint.rest), rotor), &joint.allowed)
        setting.angles = confined(angles, &joint.allowed)
        if not obeys(angles, &joint.allowed):
            set_angles(joint, setting, angles)


cdef void measure(const Linkage* chain, Pose* pose) noexcept nogil:
    cdef int j
    cdef vec to_tip = vec(0, 0, 0)
    cdef rot left = chain.attitude
    pose.joints[chain.count - 1].to_tip = to_tip
    for j in range(chain.count - 2, -1, -1):
        to_tip = f.sandwich(pose.joints[j].rotor, map_point(chain.joints[j + 1].lead, to_tip))
        pose.joints[j].to_tip = to_tip
    pose.miss = subtract(chain.target, map_direction(chain.joints[0].lead, to_tip))
    pose.turn_left = vec(0, 0, 0)
    if chain.attitude_weight:
        for j in range(chain.count - 1, -1, -1):
            left = f.product(left, f.reverse(
                f.product(chain.joints[j].carrier, f.mirrored(pose.joints[j].rotor, chain.joints[j].signs))))
        pose.turn_left = times(f.logarithm(f.weighted(left, f.sign_of(left.s))), -2)
    pose.error = sqrt(
        dot(pose.miss, pose.miss)
        + chain.attitude_weight * chain.attitude_weight * dot(pose.turn_left, pose.turn_left))


cdef inline void copy_pose(const Linkage* chain, Pose* pose, const Pose* source) noexcept nogil:
    memcpy(pose.joints, source.joints, chain.count * sizeof(Setting))
    pose.miss, pose.turn_left, pose.error = source.miss, source.turn_left, source.error


cdef double largest_turn(const Linkage* chain, const Pose* a, const Pose* b) noexcept nogil:
    cdef double least = 1
    cdef int j
    for j in range(chain.count):
        least = min(least, fabs(f.overlap(a.joints[j].rotor, b.joints[j].rotor)))
    return 2 * upper_atan2(sqrt(1 - least * least), least)

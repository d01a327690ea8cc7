# Splits each joint's motion into a stretch and a rigid motion.
#
# The rotor is the product of the rotors down from the top of the skeleton, and the stretch is whatever is
# left. A rotor found from the matrix alone would jump when a joint is mirrored or flat. All at and above the
# top is in the frame, so what mirrors or stretches the whole character is applied exactly, after blending.

cdef inline double soft_sign(double factor, double largest) noexcept:
    return max(-1.0, min(4.0 * factor / largest, 1.0)) if largest else 1.0


cdef inline rot unit_or_identity(rot r) noexcept:
    r = f.unit(r)
    return r if r.s == r.s else f.identity()


cdef inline Link top_link() noexcept:
    cdef Link link
    link.matrix, link.rotor, link.signs, link.known = shift_by(vec(0, 0, 0)), f.identity(), vec(1, 1, 1), True
    return link


cdef inline Link link_below(Link link, Pose pose) noexcept:
    # A mirror reflects the rotors below it. As a scale passes through zero, that comes on gradually.
    cdef vec scale = pose.scale
    cdef double largest = max(fabs(scale.x), fabs(scale.y), fabs(scale.z))
    link.matrix = compose(link.matrix, from_pose(pose.position, pose.rotor, scale))
    link.rotor = unit_or_identity(f.product(link.rotor, f.mirrored(pose.rotor, link.signs)))
    if min(scale.x, scale.y, scale.z) < 0.25 * largest:
        link.signs = stretched(link.signs, vec(
            soft_sign(scale.x, largest), soft_sign(scale.y, largest), soft_sign(scale.z, largest)))
    return link


cdef Link link_of_matrix(affine matrix) noexcept:
    cdef Link link = top_link()
    link.matrix, link.signs.x = matrix, -1 if volume_of(matrix) < 0 else 1
    link.rotor = unit_or_identity(looking(direction(negated(matrix.z)), direction(matrix.y)))
    return link


cdef bint link_joints(Joints skin, int instance, int top, bint at_rest) noexcept:
    # Fills skin.links. False if a joint has left the skeleton and the top is too flat to see it from.
    cdef Store* store = &skin.joints.owner.store
    cdef int joint, member, row, depth, first = instance * skin.size
    cdef Link link
    cdef Pose pose
    for joint in range(skin.size):
        skin.links[joint].known = False
    if first <= top < first + skin.size:
        skin.links[top - first] = top_link()
    for joint in range(skin.size):
        member, depth, link = first + joint, 0, top_link()
        while member != top and member >= 0:
            if first <= member < first + skin.size and skin.links[member - first].known:
                link = skin.links[member - first]
                break
            skin.trail[depth], member = member, skin.parents[member]
            depth += 1
        while depth:
            depth -= 1
            member = skin.trail[depth]
            row = 0 if at_rest else row_at(skin, member)
            if not row:
                link = link_below(link, rest_of(skin, member))
            elif has_moved(skin, member, row):
                if not is_invertible(world_at(skin, top)):
                    return False
                link = link_of_matrix(compose(inverted(world_at(skin, top)), world_at(skin, member)))
            else:
                pose.position = read_vector(position_of(store, row))
                pose.rotor = read_rotor(rotor_of(store, row))
                pose.scale = read_vector(scale_of(store, row))
                link = link_below(link, pose)
            if first <= member < first + skin.size:
                skin.links[member - first] = link
    return True


cdef inline bint has_moved(Joints skin, int member, int row) noexcept:
    # Whether a living member has been put under another parent than it had when the skin was made.
    cdef int parent = row_at(skin, skin.parents[member])
    return skin.joints.owner.store.marks[row].parent != parent or (skin.parents[member] >= 0 and not parent)


cdef bint rotor_palette(Joints skin, int instance, int top) noexcept:
    if not link_joints(skin, instance, top, False):
        return False
    cdef double* entry = skin.entries
    cdef affine motion, stretch
    cdef rot turn, back
    cdef vec pivot, shift
    cdef int joint
    for joint in range(skin.size):
        motion = compose(
            skin.from_top, compose(skin.links[joint].matrix, read_affine(&skin.binds[joint, 0, 0])))
        turn = f.product(
            skin.from_top_turn, f.product(skin.links[joint].rotor, read_rotor(&skin.bind_turns[joint, 0])))
        turn, pivot = f.unit(turn), read_vector(&skin.bind_turns[joint, 4])
        back = f.reverse(turn)
        stretch.x, stretch.y = f.sandwich(back, motion.x), f.sandwich(back, motion.y)
        stretch.z = f.sandwich(back, motion.z)
        stretch.origin = subtract(pivot, map_direction(stretch, pivot))
        shift = subtract(map_point(motion, pivot), f.sandwich(turn, pivot))
        write_affine(entry, stretch)
        f.store_rot(strided(entry + 12, 0), turn)
        f.store_rot(strided(entry + 16, 0), f.even(
            dot(shift, turn.b), subtract(times(shift, turn.s), cross(shift, turn.b))))
        entry += ROTOR_ENTRY
    skin.frame = compose(world_at(skin, top), skin.to_top)
    return True


cdef int find_top(Joints skin, int instance, int[::1] heights) noexcept:
    # `heights` marks the way up from the first joint with 1, 2, 3..., and is left all zero.
    cdef int joint, member = instance * skin.size, length = 0, highest = 1
    while member >= 0:
        skin.trail[length], heights[member], member = member, length + 1, skin.parents[member]
        length += 1
    for joint in range(1, skin.size):
        member = instance * skin.size + joint
        while member >= 0 and not heights[member]:
            member = skin.parents[member]
        highest = max(highest, heights[member] if member >= 0 else length + 1)
    for joint in range(length):
        heights[skin.trail[joint]] = 0
    return skin.trail[highest - 1] if highest <= length else -1


cdef int prepare_rotors(Joints skin) except -1:
    # On a twin, so that another thread never finds the skin half ready.
    cdef Joints twin = Joints(
        skin.joints, skin.above, np.asarray(skin.parents), np.asarray(skin.rests), np.asarray(skin.binds),
        skin.root)
    cdef int[::1] heights = np.zeros(len(skin.parents), np.intc)
    cdef double[:, ::1] rest = np.empty((skin.size, 19))
    cdef int i
    twin.trail, twin.tops = np.empty(len(skin.parents), np.intc), np.empty(skin.count, np.intc)
    twin.links = <Link*>PyMem_Malloc(skin.size * sizeof(Link))
    if twin.links == NULL:
        raise MemoryError
    for i in range(skin.count):
        twin.tops[i] = find_top(twin, i, heights)
    link_joints(twin, 0, twin.tops[0], True)
    for i in range(skin.size):
        write_affine(&rest[i, 0], twin.links[i].matrix)
        f.store_rot(strided(&rest[i, 12], 0), twin.links[i].rotor)
        (<vec*>&rest[i, 16])[0] = twin.links[i].signs
    cdef const double[::1] to_top, top_turn
    to_top, top_turn, skin.bind_turns = rotor_binding(
        *np.hsplit(np.asarray(rest), [12, 16]), np.asarray(skin.binds), skin.root)
    skin.to_top, skin.from_top_turn = read_affine(&to_top[0]), read_rotor(&top_turn[0])
    skin.from_top, skin.trail, skin.tops = inverted(skin.to_top), twin.trail, twin.tops
    skin.links, twin.links = twin.links, skin.links
    return 0

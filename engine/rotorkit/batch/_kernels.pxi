# The formulas over arrays. Rotor rows are normalised as they are read, as Rotor3's constructor does.

from libc.math cimport M_LN2, NAN, expm1

from .._core.formulas cimport _conversions as convert
from .._core.formulas cimport _rotors as f
from .._core.formulas._rotors cimport load_rot, rot, store_rot, unit
from ._gufunc cimport Operand, make_function
from .._core.lanes._lanes cimport (
    LANES, both, equal, less, load_one, places, real, select, splat, store_one, store_pair, strided,
)
from .._core.formulas._vectors cimport (
    cross, direction, dot, length, load_matrix, load_vec, mat, matrix_times, select_vec, store_matrix,
    store_vec, times, vec,
)

cdef enum:
    RUN = 8  # blocks of lanes


cdef inline places at(Operand operand, Py_ssize_t block) noexcept nogil:
    return strided(operand.data + block * LANES * operand.stride, operand.stride)


cdef inline rot rotor_at(Operand operand, Py_ssize_t block) noexcept nogil:
    return unit(load_rot(at(operand, block)))


cdef inline vec vector_at(Operand operand, Py_ssize_t block) noexcept nogil:
    return load_vec(at(operand, block), 0)


cdef inline convert.euler_order order_in(Operand operand) noexcept nogil:
    cdef const double* p = operand.data
    return convert.euler_order(<int>p[0], <int>p[1], <int>p[2], p[3] != 0)


cdef void normalize_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand r = operands[0], out = operands[1]
    for i in range(count // LANES):
        store_rot(at(out, i), rotor_at(r, i))


cdef void inverse_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand r = operands[0], out = operands[1]
    for i in range(count // LANES):
        store_rot(at(out, i), f.reverse(rotor_at(r, i)))


cdef void to_quat_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand r = operands[0], out = operands[1]
    cdef rot q
    for i in range(count // LANES):
        q = f.reverse(rotor_at(r, i))
        store_rot(at(out, i), f.even(q.b.x, vec(q.b.y, q.b.z, q.s)))


cdef void from_quat_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand quaternions = operands[0], out = operands[1]
    cdef rot q
    for i in range(count // LANES):
        q = load_rot(at(quaternions, i))
        store_rot(at(out, i), f.reverse(unit(f.even(q.b.z, vec(q.s, q.b.x, q.b.y)))))


cdef inline rot product_at(Operand b, Operand a, Py_ssize_t block) noexcept nogil:
    return f.product(load_rot(at(b, block)), load_rot(at(a, block)))


cdef inline void multiply(Operand b, Operand a, Operand out, Py_ssize_t count) noexcept nogil:
    # Each product is begun before the last is checked and stored, so that their latencies overlap.
    cdef rot last, ahead
    cdef Py_ssize_t i
    if count == 0:
        return
    last = product_at(b, a, 0)
    for i in range(1, count // LANES):
        ahead = product_at(b, a, i)
        store_rot(at(out, i - 1), unit(last))
        last = ahead
    store_rot(at(out, count // LANES - 1), unit(last))


cdef void compose_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand b = operands[0], a = operands[1], out = operands[2]
    if b.stride == a.stride == out.stride == 4:
        # With so little arithmetic, addresses count: constant strides get a loop of their own.
        multiply(Operand(b.data, 4), Operand(a.data, 4), Operand(out.data, 4), count)
    else:
        multiply(b, a, out, count)


cdef void apply_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand r = operands[0], v = operands[1], out = operands[2]
    cdef mat m
    if r.stride == 0 and count > 0:
        # Many vectors under one rotor: 9 multiplications each in place of 15.
        m = convert.to_matrix(rotor_at(r, 0))
        for i in range(count // LANES):
            store_vec(at(out, i), 0, matrix_times(m, vector_at(v, i)))
    else:
        for i in range(count // LANES):
            store_vec(at(out, i), 0, f.sandwich(rotor_at(r, i), vector_at(v, i)))


cdef inline void exponentials(Operand b, double factor, Operand out, Py_ssize_t count) noexcept nogil:
    for i in range(count // LANES):
        store_rot(at(out, i), f.exponential(times(vector_at(b, i), splat(factor))))


cdef void exp_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    exponentials(operands[0], 1, operands[1], count)


cdef void from_rotvec_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    exponentials(operands[0], -0.5, operands[1], count)


cdef inline void logarithms(Operand r, double factor, Operand out, Py_ssize_t count) noexcept nogil:
    for i in range(count // LANES):
        store_vec(at(out, i), 0, times(f.logarithm(rotor_at(r, i)), splat(factor)))


cdef void log_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    logarithms(operands[0], 1, operands[1], count)


cdef void to_rotvec_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    logarithms(operands[0], -2, operands[1], count)


cdef void power_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand r = operands[0], t = operands[1], out = operands[2]
    for i in range(count // LANES):
        store_rot(at(out, i), f.power(rotor_at(r, i), load_one(at(t, i), 0)))


cdef inline void slerp_rows(const Operand* operands, Py_ssize_t count, bint shortest) noexcept nogil:
    cdef Operand a = operands[0], b = operands[1], t = operands[2], out = operands[3]
    # One slerp is too long a chain for the processor to begin the next, so each step is done for a run.
    cdef rot starts[RUN]
    cdef rot turns[RUN]
    cdef Py_ssize_t i, size, first = 0
    while first < count // LANES:
        size = min(count // LANES - first, <Py_ssize_t>RUN)
        for i in range(size):
            starts[i] = rotor_at(a, first + i)
            turns[i] = f.relative(starts[i], rotor_at(b, first + i), shortest)
        for i in range(size):
            turns[i] = f.power(turns[i], load_one(at(t, first + i), 0))
        for i in range(size):
            store_rot(at(out, first + i), f.product(turns[i], starts[i]))
        first += size


cdef void slerp_shortest_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    slerp_rows(operands, count, True)


cdef void slerp_by_sign_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    slerp_rows(operands, count, False)


cdef void angle_to_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand a = operands[0], b = operands[1], out = operands[2]
    for i in range(count // LANES):
        store_one(at(out, i), 0, f.angle_of(f.relative(rotor_at(a, i), rotor_at(b, i), True)))


cdef void to_matrix_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand r = operands[0], out = operands[1]
    for i in range(count // LANES):
        store_matrix(at(out, i), convert.to_matrix(rotor_at(r, i)))


cdef void to_gl_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand r = operands[0], out = operands[1]
    cdef real zero = splat(0.0)
    cdef mat m
    for i in range(count // LANES):
        m = convert.to_matrix(rotor_at(r, i))
        store_column(at(out, i), 0, vec(m.x.x, m.y.x, m.z.x), zero)
        store_column(at(out, i), 4, vec(m.x.y, m.y.y, m.z.y), zero)
        store_column(at(out, i), 8, vec(m.x.z, m.y.z, m.z.z), zero)
        store_column(at(out, i), 12, vec(zero, zero, zero), splat(1.0))


cdef inline void store_column(places p, int first, vec top, real bottom) noexcept nogil:
    store_pair(p, first, top.x, top.y)
    store_pair(p, first + 2, top.z, bottom)


cdef void from_matrix_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand matrices = operands[0], out = operands[1]
    cdef mat m
    for i in range(count // LANES):
        m = load_matrix(at(matrices, i))
        store_rot(
            at(out, i),
            f.weighted(convert.from_matrix(m), select(convert.is_rotation(m), splat(1.0), splat(NAN))))


cdef void from_euler_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand order = operands[0], angles = operands[1], out = operands[2]
    for i in range(count // LANES):
        store_rot(at(out, i), convert.from_euler(order_in(order), vector_at(angles, i)))


cdef void to_euler_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand order = operands[0], r = operands[1], out = operands[2]
    for i in range(count // LANES):
        store_vec(at(out, i), 0, convert.to_euler(order_in(order), rotor_at(r, i)))


cdef void between_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand a = operands[0], b = operands[1], plane = operands[2], out = operands[3]
    for i in range(count // LANES):
        store_rot(at(out, i), f.between(
            direction(vector_at(a, i)), direction(vector_at(b, i)), direction(vector_at(plane, i))))


cdef void look_rotation_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand forward = operands[0], up = operands[1], out = operands[2]
    for i in range(count // LANES):
        store_rot(at(out, i), convert.looking(direction(vector_at(forward, i)), direction(vector_at(up, i))))


cdef void from_plane_angle_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand plane = operands[0], angle = operands[1], out = operands[2]
    cdef rot r
    for i in range(count // LANES):
        r = f.from_plane_angle(direction(vector_at(plane, i)), load_one(at(angle, i), 0))
        store_rot(at(out, i), unit(r))


cdef void from_reflections_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand a = operands[0], b = operands[1], out = operands[2]
    cdef vec first, second
    for i in range(count // LANES):
        first, second = direction(vector_at(a, i)), direction(vector_at(b, i))
        store_rot(at(out, i), unit(f.even(dot(second, first), cross(second, first))))


cdef void axis_angle_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand r = operands[0], out = operands[1]
    cdef rot turn
    for i in range(count // LANES):
        turn = rotor_at(r, i)
        store_vec(at(out, i), 0, f.plane_of(turn))
        store_one(at(out, i), 3, f.angle_of(turn))


cdef void nlerp_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand a = operands[0], b = operands[1], t = operands[2], out = operands[3]
    for i in range(count // LANES):
        store_rot(at(out, i), f.nlerp(rotor_at(a, i), rotor_at(b, i), load_one(at(t, i), 0)))


cdef void twist_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand r = operands[0], axis = operands[1], out = operands[2]
    for i in range(count // LANES):
        store_rot(at(out, i), f.twist_about(rotor_at(r, i), direction(vector_at(axis, i))))


cdef void swing_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand r = operands[0], twist = operands[1], out = operands[2]
    for i in range(count // LANES):
        store_rot(at(out, i), unit(f.product(load_rot(at(r, i)), f.reverse(load_rot(at(twist, i))))))


cdef void rotate_towards_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand r = operands[0], to = operands[1], max_angle = operands[2], out = operands[3]
    cdef rot start, goal, moved
    cdef real gap, step
    for i in range(count // LANES):
        start, goal, step = rotor_at(r, i), rotor_at(to, i), load_one(at(max_angle, i), 0)
        gap = f.angle_of(f.relative(start, goal, True))
        moved = f.select_rot(equal(gap, step), goal, f.slerp(start, goal, step / gap, True))
        store_rot(at(out, i), f.select_rot(less(gap, step), goal, moved))


cdef void damp_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand r = operands[0], to = operands[1], half_life = operands[2], dt = operands[3]
    # A product with 0 is there to carry a NaN, or an infinite dt, to the result.
    cdef double shares[LANES]
    cdef rot start, goal, moved
    cdef real life, step
    for i in range(count // LANES):
        start, goal = rotor_at(r, i), rotor_at(to, i)
        life, step = load_one(at(half_life, i), 0), load_one(at(dt, i), 0)
        store_one(strided(shares, 1), 0, step / life + 0.0 * step)
        for k in range(LANES):
            shares[k] = -expm1(-M_LN2 * shares[k])
        moved = f.slerp(start, goal, load_one(strided(shares, 1), 0), True)
        store_rot(at(operands[4], i), f.select_rot(equal(life, 0.0 * start.s * step), goal, moved))


cdef inline void integrate_rows(const Operand* operands, Py_ssize_t count, bint in_world) noexcept nogil:
    cdef Operand r = operands[0], rate = operands[1], dt = operands[2], out = operands[3]
    cdef rot step, start
    cdef Py_ssize_t i
    for i in range(count // LANES):
        start, step = rotor_at(r, i), f.exponential(times(vector_at(rate, i), -0.5 * load_one(at(dt, i), 0)))
        store_rot(at(out, i), unit(f.product(step, start) if in_world else f.product(start, step)))


cdef void integrate_in_world_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    integrate_rows(operands, count, True)


cdef void integrate_in_body_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    integrate_rows(operands, count, False)


cdef void length_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    for i in range(count // LANES):
        store_one(at(operands[1], i), 0, length(vector_at(operands[0], i)))


cdef inline vec direction_or_nan(vec v) noexcept nogil:
    # The products with 0 carry one infinite part to all three.
    return times(direction(v), 1.0 + (0.0 * v.x + 0.0 * v.y + 0.0 * v.z))


cdef void direction_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    for i in range(count // LANES):
        store_vec(at(operands[1], i), 0, direction_or_nan(vector_at(operands[0], i)))


cdef void direction_or_default_rows(const Operand* operands, Py_ssize_t count) noexcept nogil:
    cdef Operand vectors = operands[0], default = operands[1], out = operands[2]
    cdef real zero = splat(0.0)
    cdef vec v
    for i in range(count // LANES):
        v = vector_at(vectors, i)
        store_vec(at(out, i), 0, select_vec(
            both(equal(v.x, zero), both(equal(v.y, zero), equal(v.z, zero))),
            vector_at(default, i), direction_or_nan(v)))


normalize = make_function("normalize", "(4)->(4)", "r", normalize_rows)
inverse = make_function("inverse", "(4)->(4)", "r", inverse_rows)
compose = make_function("compose", "(4),(4)->(4)", "b, a", compose_rows)
apply = make_function("apply", "(4),(3)->(3)", "r, v", apply_rows)
exp = make_function("exp", "(3)->(4)", "b", exp_rows)
log = make_function("log", "(4)->(3)", "r", log_rows)
from_rotvec = make_function("from_rotvec", "(3)->(4)", "v", from_rotvec_rows)
to_rotvec = make_function("to_rotvec", "(4)->(3)", "r", to_rotvec_rows)
to_quat = make_function("to_quat", "(4)->(4)", "r", to_quat_rows)
from_quat = make_function("from_quat", "(4)->(4)", "q", from_quat_rows)
from_quat_scalar_first = make_function("from_quat", "(4)->(4)", "q", inverse_rows)
power = make_function("power", "(4),()->(4)", "r, t", power_rows)
slerp_shortest = make_function("slerp", "(4),(4),()->(4)", "a, b, t", slerp_shortest_rows)
slerp_by_sign = make_function("slerp", "(4),(4),()->(4)", "a, b, t", slerp_by_sign_rows)
angle_to = make_function("angle_to", "(4),(4)->()", "a, b", angle_to_rows)
to_matrix = make_function("to_matrix", "(4)->(3,3)", "r", to_matrix_rows)
to_gl = make_function("to_gl", "(4)->(4,4)", "r", to_gl_rows)
from_matrix = make_function("from_matrix", "(3,3)->(4)", "m", from_matrix_rows)
from_euler = make_function("from_euler", "(4),(3)->(4)", "seq, angles", from_euler_rows)
to_euler = make_function("to_euler", "(4),(4)->(3)", "seq, r", to_euler_rows)
between = make_function("between", "(3),(3),(3)->(4)", "a, b, plane", between_rows)
look_rotation = make_function(
    "look_rotation", "(3),(3)->(4)", "nonzero forward, nonzero up", look_rotation_rows)
from_plane_angle = make_function(
    "from_plane_angle", "(3),()->(4)", "nonzero plane, angle", from_plane_angle_rows)
from_axis_angle = make_function(
    "from_axis_angle", "(3),()->(4)", "nonzero axis, angle", from_plane_angle_rows)
from_reflections = make_function(
    "from_reflections", "(3),(3)->(4)", "nonzero a, nonzero b", from_reflections_rows)
axis_angle = make_function("to_axis_angle", "(4)->(4)", "r", axis_angle_rows)
nlerp = make_function("nlerp", "(4),(4),()->(4)", "a, b, t", nlerp_rows)
twist = make_function("swing_twist", "(4),(3)->(4)", "r, nonzero axis", twist_rows)
swing = make_function("swing_twist", "(4),(4)->(4)", "r, twist", swing_rows)
rotate_towards = make_function(
    "rotate_towards", "(4),(4),()->(4)", "r, to, nonnegative max_angle", rotate_towards_rows)
damp = make_function("damp", "(4),(4),(),()->(4)", "r, to, nonnegative half_life, nonnegative dt", damp_rows)
integrate_in_world = make_function("integrate", "(4),(3),()->(4)", "r, rate, dt", integrate_in_world_rows)
integrate_in_body = make_function("integrate", "(4),(3),()->(4)", "r, rate, dt", integrate_in_body_rows)
lengths = make_function("length", "(3)->()", "v", length_rows)
directions = make_function("direction", "(3)->(3)", "nonzero v", direction_rows)
directions_or = make_function("direction", "(3),(3)->(3)", "v, default", direction_or_default_rows)

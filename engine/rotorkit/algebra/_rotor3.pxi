cdef bint is_array_of_vectors(object x) except -1:
    if cnp.PyArray_Check(x):
        return True
    return isinstance(x, (list, tuple)) and (len(x) == 0 or not is_number(x[0]) and is_sequence(x[0]))


cdef object apply_versor(rot r, bint odd, object x):
    # An odd versor is a rotor times xyz, whose whole effect is to negate vectors.
    if type(x) is Bivector3:
        return new_bivector3(f.sandwich(r, (<Bivector3>x).v))
    if type(x) is Rotor3:
        return new_rotor3(f.nested(r, (<Rotor3>x).r))
    cdef vec v
    if is_plain_array(x, 1):  # one vector is not worth the fixed cost of a batch call
        v = f.sandwich(r, vectors.load_vec(strided(<double*>cnp.PyArray_DATA(<cnp.ndarray>x), 0), 0))
        return vector_array(vectors.negated(v) if odd else v)
    if is_array_of_vectors(x):
        turned = apply_to_rows(new_rotor3(r), np.empty((0, 3)) if type(x) is list and not x else x)
        return np.negative(turned, out=turned) if odd else turned
    v = f.sandwich(r, as_vector(x, "x"))
    return new_vec3(vectors.negated(v) if odd else v)


cdef object refuse_product(object other):
    if type(other) is Versor3:
        return NotImplemented
    if is_number(other):
        raise TypeError("a rotor has unit length and cannot be scaled; r ** t scales its angle")
    if is_sequence(other):
        raise TypeError(f"* composes turns; to turn a {kind_of(other)}, use r.apply(x)")
    return NotImplemented


cdef inline double angle_between(rot a, rot b) noexcept:
    return f.angle_of(f.relative(a, b, True))


@cython.final
cdef class Rotor3:
    """Rotor3(s, yz, zx, xy)\n--\n
    An immutable rotation, s + yz + zx + xy, always finite and of unit length.

    The constructor normalises. b * a is "a, then b"; ~r undoes r; r ** t scales the angle;
    -r is the same attitude reached the other way round.
    """

    # Keeps NumPy from multiplying an array by the four components.
    __array_priority__ = 1.0

    def __cinit__(self, s=None, yz=None, zx=None, xy=None):
        if xy is None:
            raise TypeError(
                "Rotor3() takes the four numbers s, yz, zx and xy; Rotor3.identity() turns nothing, "
                "Rotor3(*row) reads a row of rotorkit.batch and Rotor3.from_quat(q) a quaternion")
        cdef vec b = vec(as_number(yz, "yz"), as_number(zx, "zx"), as_number(xy, "xy"))
        self.r = normalized_rotor(f.even(as_number(s, "s"), b), "the rotor")

    @staticmethod
    def identity():
        """The rotor 1, which turns nothing."""
        return new_rotor3(f.identity())

    @staticmethod
    def from_plane_angle(plane, angle):
        """A turn by `angle` in `plane`, of any magnitude. In a ^ b it takes a towards b."""
        cdef vec unit_plane = normalized(as_bivector(plane, "plane"), "plane")
        return new_rotor3(f.from_plane_angle(unit_plane, as_finite_number(angle, "angle")))

    @staticmethod
    def from_axis_angle(axis, angle):
        """A right-handed turn by `angle` about `axis`, of any length."""
        return new_rotor3(f.from_plane_angle(as_direction(axis, "axis"), as_finite_number(angle, "angle")))

    @staticmethod
    def between(a, b, plane=None):
        """The shortest turn of direction `a` onto direction `b`.

        Opposite directions take a half turn in the plane through `a` that is nearest to `plane`.
        Without one it is nearest to zx (about y), or to yz when `a` is within 25 degrees of the y axis.
        """
        cdef vec wish = vec(0, 0, 0) if plane is None else normalized(as_bivector(plane, "plane"), "plane")
        return new_rotor3(f.between(as_direction(a, "a"), as_direction(b, "b"), wish))

    @staticmethod
    def from_reflections(a, b):
        """The mirror with normal `a`, then that with normal `b`: a turn by twice the angle from a to b."""
        cdef vec first = as_direction(a, "a"), second = as_direction(b, "b")
        return new_rotor3(f.even(vectors.dot(second, first), vectors.cross(second, first)))

    @staticmethod
    def look_rotation(forward, up=(0, 1, 0)):
        """The attitude whose -z points along `forward` and whose y is nearest to `up`.

        When the two are parallel, its x is nearest to the world's x.
        """
        return new_rotor3(convert.looking(as_direction(forward, "forward"), as_direction(up, "up")))

    @staticmethod
    def from_matrix(m):
        """The rotor, with s >= 0, nearest to a (3, 3) matrix that is within 1e-3 of a rotation."""
        cdef mat matrix = as_matrix(m)
        if not convert.is_rotation(matrix):
            raise not_a_rotation("the matrix", m)
        return new_rotor3(convert.from_matrix(matrix))

    @staticmethod
    def from_quat(q, scalar_first=False):
        """The rotor of the quaternion (x, y, z, w), or (w, x, y, z) with `scalar_first`; it is normalised."""
        cdef double n[4]
        read_numbers(q, n, 4, "q")
        cdef const double* axis = &n[1] if scalar_first else &n[0]
        cdef rot r = f.even(n[0] if scalar_first else n[3], vec(axis[0], axis[1], axis[2]))
        return new_rotor3(normalized_rotor(f.reverse(r), "q"))

    @staticmethod
    def from_euler(seq, angles, degrees=False):
        """Up to three turns, in order: "YXZ" about the body's moving axes, "yxz" about fixed ones."""
        if type(seq) is str and len(<str>seq) < 3:
            seq, angles = padded_euler(seq, angles)
        cdef convert.euler_order order = as_euler_order(seq)
        cdef vec turns = finite(as_three_numbers(angles, "angles"), "angles")
        return new_rotor3(convert.from_euler(order, vectors.times(turns, M_PI / 180) if degrees else turns))

    @staticmethod
    def from_rotvec(v):
        """A right-handed turn about `v` by its length."""
        return new_rotor3(f.exponential(vectors.times(as_finite_vector(v, "v"), -0.5)))

    @staticmethod
    def random(seed=None):
        """A uniformly random rotor. `seed` is an integer, or a numpy.random.Generator to draw from."""
        return Rotor3(*np.random.default_rng(seed).standard_normal(4))

    @property
    def s(self):
        """The scalar part: the cosine of half the angle."""
        return self.r.s

    @property
    def yz(self):
        """The yz part: minus a quaternion's x."""
        return self.r.b.x

    @property
    def zx(self):
        """The zx part: minus a quaternion's y."""
        return self.r.b.y

    @property
    def xy(self):
        """The xy part: minus a quaternion's z."""
        return self.r.b.z

    @property
    def angle(self):
        """The angle turned, in [0, 2 pi]; it is past pi when s < 0."""
        return f.angle_of(self.r)

    @property
    def plane(self):
        """The unit plane of the turn; xy for the rotors 1 and -1."""
        return new_bivector3(f.plane_of(self.r))

    def to_matrix(self):
        """The (3, 3) matrix, for column vectors."""
        return matrix_array(convert.to_matrix(self.r))

    def to_quat(self, scalar_first=False):
        """The quaternion (x, y, z, w), or (w, x, y, z) with `scalar_first`."""
        cdef vec v = vectors.subtract(vec(0, 0, 0), self.r.b)
        return (self.r.s, v.x, v.y, v.z) if scalar_first else (v.x, v.y, v.z, self.r.s)

    def to_euler(self, seq, degrees=False):
        """The three angles for from_euler. At a pole, where only their sum counts, the last is 0.

        The outer two lie in [-pi, pi]; the middle one in [-pi/2, pi/2], or [0, pi] if an axis repeats.
        """
        cdef vec angles = convert.to_euler(as_euler_order(seq), self.r)
        return vec_parts(vectors.times(angles, 180 / M_PI) if degrees else angles)

    def to_rotvec(self):
        """The axis times `angle`. It keeps the route, so it is longer than pi when s < 0."""
        return new_vec3(vectors.times(f.logarithm(self.r), -2))

    def to_axis_angle(self):
        """The unit axis and `angle`; the axis is z for the rotors 1 and -1."""
        return new_vec3(f.plane_of(self.r)), f.angle_of(self.r)

    def to_gl(self):
        """The 64 bytes of a column-major float32 mat4."""
        return rotor_gl_bytes(self.r, 1)

    def apply(self, x):
        """The sandwich R x R~ on a vector, a Bivector3, a Rotor3, or a (..., 3) array of vectors.

        On a rotor it gives the nested rotation: the same turn, in the plane that this one has carried.
        """
        if type(x) is Vec3:
            return new_vec3(f.sandwich(self.r, (<Vec3>x).v))
        return apply_versor(self.r, False, x)

    def inverse(self):
        """The turn that undoes this one; the same as ~r."""
        return new_rotor3(f.reverse(self.r))

    def log(self):
        """The bivector -angle/2 * plane, whose exp() is this rotor, sign included."""
        return new_bivector3(f.logarithm(self.r))

    def slerp(self, to, t, shortest=True):
        """The attitude a fraction `t` of the way to `to`, at constant speed; any `t` is allowed.

        With shortest=False the signs of the two rotors choose the route.
        """
        return new_rotor3(f.slerp(self.r, as_rotor(to, "to"), as_finite_number(t, "t"), shortest))

    def nlerp(self, to, t):
        """The path of slerp, cheaper, but at a speed that is greatest in the middle."""
        return new_rotor3(f.nlerp(self.r, as_rotor(to, "to"), as_finite_number(t, "t")))

    def angle_to(self, other):
        """The angle of the shortest turn to `other`, in [0, pi], whatever the signs."""
        return angle_between(self.r, as_rotor(other, "other"))

    def isclose(self, other, tolerance=1e-9):
        """Whether the attitudes are at most `tolerance` radians apart, whatever the signs."""
        return angle_between(self.r, as_rotor(other, "other")) <= as_amount(tolerance, "tolerance")

    def swing_twist(self, axis):
        """(swing, twist) with swing * twist == r: a twist about `axis`, then the shortest swing of it.

        A half turn across the axis is all swing.
        """
        cdef rot twist = f.twist_about(self.r, as_direction(axis, "axis"))
        return new_rotor3(f.product(self.r, f.reverse(twist))), new_rotor3(twist)

    def rotate_towards(self, to, max_angle):
        """A turn of at most `max_angle` towards `to`; exactly `to` once that is in reach."""
        cdef rot goal = as_rotor(to, "to")
        cdef double step = as_amount(max_angle, "max_angle"), gap = angle_between(self.r, goal)
        return to if gap <= step else new_rotor3(f.slerp(self.r, goal, step / gap, True))

    def damp(self, to, half_life, dt):
        """Follow `to` for `dt` seconds, halving the gap every `half_life`, alike at any frame rate.

        A half-life of 0 arrives at once.
        """
        cdef rot goal = as_rotor(to, "to")
        cdef double life = as_amount(half_life, "half_life")
        cdef double step = as_amount(as_finite_number(dt, "dt"), "dt")
        return to if life == 0 else new_rotor3(f.slerp(self.r, goal, -expm1(-M_LN2 * step / life), True))

    def integrate(self, rate, dt, space="world"):
        """The attitude after `dt` seconds at a constant angular velocity, exactly.

        `rate` is the plane of the spin times radians a second, in "world" space or in the body's own:
        "body", or "local" as nodes call it.
        """
        cdef vec spin = finite(as_bivector(rate, "rate"), "rate")
        cdef rot step = f.exponential(vectors.times(spin, -0.5 * as_finite_number(dt, "dt")))
        if space == "world":
            return new_rotor3(f.product(step, self.r))
        if space in ("body", "local"):
            return new_rotor3(f.product(self.r, step))
        raise ValueError(f"space must be 'world', 'body' or 'local', not {space!r}")

    def __mul__(self, other):
        if type(other) is Rotor3:
            return new_rotor3(f.product(self.r, (<Rotor3>other).r))
        return refuse_product(other)

    def __rmul__(self, other):
        return refuse_product(other)

    def __pow__(self, t, modulus):
        if modulus is not None or not is_number(t):
            return NotImplemented
        return new_rotor3(f.power(self.r, as_finite_number(t, "the exponent")))

    def __invert__(self):
        return new_rotor3(f.reverse(self.r))

    def __neg__(self):
        return new_rotor3(f.opposite(self.r))

    def __len__(self):
        return 4

    def __iter__(self):
        return iter(rot_parts(self.r))

    def __getitem__(self, index):
        return rot_parts(self.r)[index]

    def __eq__(self, other):
        if type(other) is not Rotor3:
            return NotImplemented
        return self.r.s == (<Rotor3>other).r.s and same(self.r.b, (<Rotor3>other).r.b)

    def __hash__(self):
        return hash(rot_parts(self.r))

    def __repr__(self):
        return format_call("Rotor3", rot_parts(self.r))

    def __array__(self, dtype=None, copy=None):
        return array_from(rot_parts(self.r), dtype, copy)

    def __reduce__(self):
        return Rotor3, rot_parts(self.r), PICKLE_VERSION

    def __setstate__(self, version):
        check_pickle_version(version)

cdef inline bint adds_as_vector(object value) except -1:
    # Arrays of many vectors are left to NumPy, which broadcasts.
    if type(value) is Vec3:
        return True
    return is_sequence(value) and not (cnp.PyArray_Check(value) and value.ndim != 1)


cdef inline vec divided(vec v, object divisor) except *:
    cdef double number = as_number(divisor, "the divisor")
    if number == 0:
        raise ZeroDivisionError("division by zero")
    return vectors.over(v, number)


cdef inline object vec_item(vec v, object index):
    cdef Py_ssize_t i
    if PyLong_CheckExact(index):
        i = PyNumber_AsSsize_t(index, IndexError)
        if 0 <= i < 3:
            return convert.component(v, i)
    return vec_parts(v)[index]


cdef vec rounded(vec v, object digits) except *:
    x, y, z = [round(part, digits or 0) + 0.0 for part in vec_parts(v)]
    return vec(x, y, z)


cdef Py_hash_t hash_parts(vec v) except -1:
    # A NaN hashes by identity, and each read makes a new one.
    return hash(vec_parts(v)) if same(v, v) else 0


cdef inline bint same(vec a, vec b) noexcept:
    return a.x == b.x and a.y == b.y and a.z == b.z


@cython.final
cdef class Vec3:
    """Vec3(x, y, z)\n--\n
    An immutable vector. Any sequence of three numbers serves where one is asked for, and Vec3() takes one.

    Supports + and - with vectors, * and / with numbers, and a ^ b, the wedge product.
    """

    # Above NumPy's scalars and below its arrays: float64 * v is a Vec3, and array += v stays in place.
    __array_priority__ = -1.0

    def __cinit__(self, x=None, y=None, z=None):
        if y is None and z is None:
            self.v = as_vector(x, "what Vec3() takes, if not x, y and z,")
        else:
            self.v = vec(as_number(x, "x"), as_number(y, "y"), as_number(z, "z"))

    @property
    def x(self):
        """The component to the right."""
        return self.v.x

    @property
    def y(self):
        """The upward component."""
        return self.v.y

    @property
    def z(self):
        """The backward component; forward is -z."""
        return self.v.z

    def dot(self, other):
        """The inner product."""
        return vectors.dot(self.v, as_vector(other, "other"))

    def cross(self, other):
        """The right-handed cross product: the dual of the wedge."""
        return new_vec3(vectors.cross(self.v, as_vector(other, "other")))

    def wedge(self, other):
        """The oriented area swept from this vector towards `other`; the same as self ^ other."""
        return new_bivector3(vectors.cross(self.v, as_vector(other, "other")))

    def dual(self):
        """The plane of a right-handed turn about this vector, with the same magnitude."""
        return new_bivector3(self.v)

    def length(self):
        """The Euclidean length, free of overflow and underflow."""
        return vectors.length(self.v)

    def length_squared(self):
        """The dot product with itself."""
        return vectors.dot(self.v, self.v)

    def distance_to(self, other):
        """The length of the difference."""
        return vectors.length(vectors.subtract(self.v, as_vector(other, "other")))

    def angle_to(self, other):
        """The angle between two directions, in [0, pi]. Raises ValueError if either is zero."""
        cdef vec a = normalized(self.v, "the vector"), b = as_direction(other, "other")
        return 2 * upper_atan2(vectors.length(vectors.subtract(a, b)), vectors.length(vectors.add(a, b)))

    def normalized(self):
        """The unit vector in this direction. Raises ValueError for zero."""
        return new_vec3(normalized(self.v, "the vector"))

    def lerp(self, to, t):
        """The point a fraction `t` of the way to `to`; `t` outside [0, 1] extrapolates."""
        return new_vec3(vectors.lerp(self.v, as_vector(to, "to"), as_number(t, "t")))

    def project(self, onto):
        """The part of this vector that lies along a vector, or in the plane of a Bivector3."""
        if type(onto) is Bivector3:
            return new_vec3(
                vectors.subtract(self.v, vectors.along(self.v, normalized((<Bivector3>onto).v, "onto"))))
        return new_vec3(vectors.along(self.v, as_direction(onto, "onto")))

    def reflect_in_line(self, direction):
        """a v / a: the part along the line stays and the rest changes sign."""
        return new_vec3(vectors.reflected_in_line(self.v, as_direction(direction, "direction")))

    def reflect_in_mirror(self, normal):
        """-n v / n: the part along the normal changes sign, as in a bounce."""
        return new_vec3(vectors.negated(vectors.reflected_in_line(self.v, as_direction(normal, "normal"))))

    def isclose(self, other, tolerance=1e-9):
        """Whether the two are at most `tolerance` apart."""
        return self.distance_to(other) <= as_amount(tolerance, "tolerance")

    def __add__(self, other):
        if not adds_as_vector(other):
            return NotImplemented
        return new_vec3(vectors.add(self.v, as_vector(other, "the other term")))

    def __radd__(self, other):
        if not adds_as_vector(other):
            return NotImplemented
        return new_vec3(vectors.add(as_vector(other, "the other term"), self.v))

    def __sub__(self, other):
        if not adds_as_vector(other):
            return NotImplemented
        return new_vec3(vectors.subtract(self.v, as_vector(other, "the other term")))

    def __rsub__(self, other):
        if not adds_as_vector(other):
            return NotImplemented
        return new_vec3(vectors.subtract(as_vector(other, "the other term"), self.v))

    def __mul__(self, factor):
        if not is_number(factor):
            if isinstance(factor, Vec3):
                raise TypeError(
                    "Vec3 * Vec3 is the geometric product, which needs rotorkit.nd (see docs/rotors.md); "
                    "its two parts are a.dot(b) and a ^ b"
                )
            return NotImplemented
        return new_vec3(vectors.times(self.v, as_number(factor, "the factor")))

    def __rmul__(self, factor):
        if not is_number(factor):
            return NotImplemented
        return new_vec3(vectors.times(self.v, as_number(factor, "the factor")))

    def __truediv__(self, divisor):
        return new_vec3(divided(self.v, divisor)) if is_number(divisor) else NotImplemented

    def __xor__(self, other):
        return new_bivector3(vectors.cross(self.v, as_vector(other, "the other factor")))

    def __rxor__(self, other):
        return new_bivector3(vectors.cross(as_vector(other, "the other factor"), self.v))

    def __round__(self, digits=0):
        return new_vec3(rounded(self.v, digits))

    def __neg__(self):
        return new_vec3(vectors.negated(self.v))

    def __len__(self):
        return 3

    def __iter__(self):
        return iter(vec_parts(self.v))

    def __getitem__(self, index):
        return vec_item(self.v, index)

    def __eq__(self, other):
        if type(other) is Vec3:
            return same(self.v, (<Vec3>other).v)
        return vec_parts(self.v) == other if type(other) is tuple else NotImplemented

    def __hash__(self):
        return hash_parts(self.v)

    def __repr__(self):
        return format_call("Vec3", vec_parts(self.v))

    def __array__(self, dtype=None, copy=None):
        return array_from(vec_parts(self.v), dtype, copy)

    def __reduce__(self):
        return Vec3, vec_parts(self.v), PICKLE_VERSION

    def __setstate__(self, version):
        check_pickle_version(version)

@cython.final
cdef class Bivector3:
    """Bivector3(yz, zx, xy)\n--\n
    An immutable oriented area: a plane, a sense of turning in it, and a magnitude.

    Supports + and - with bivectors, and * and / with numbers.
    """

    __array_priority__ = -1.0

    def __cinit__(self, yz=None, zx=None, xy=None):
        if zx is None and xy is None:
            self.v = as_bivector(yz, "what Bivector3() takes, if not yz, zx and xy,")
        else:
            self.v = vec(as_number(yz, "yz"), as_number(zx, "zx"), as_number(xy, "xy"))

    @property
    def yz(self):
        """The area of its shadow on the plane that turns y towards z."""
        return self.v.x

    @property
    def zx(self):
        """The area of its shadow on the plane that turns z towards x."""
        return self.v.y

    @property
    def xy(self):
        """The area of its shadow on the plane that turns x towards y."""
        return self.v.z

    def magnitude(self):
        """The area."""
        return vectors.length(self.v)

    def normalized(self):
        """The same plane with magnitude 1. Raises ValueError for zero."""
        return new_bivector3(normalized(self.v, "the bivector"))

    def dual(self):
        """The right-handed normal, as long as the area is large."""
        return new_vec3(self.v)

    def exp(self):
        """The rotor cos|B| + sin|B| B/|B|. A turn by `angle` in a unit plane is exp(-angle/2 * plane)."""
        return new_rotor3(f.exponential(finite(self.v, "the bivector")))

    def project(self, onto):
        """The shadow of this bivector on the plane `onto`."""
        return new_bivector3(vectors.along(self.v, normalized(as_bivector(onto, "onto"), "onto")))

    def reflect_in_line(self, direction):
        """a B / a: the wedge of two vectors that were each reflected in the line."""
        return new_bivector3(vectors.reflected_in_line(self.v, as_direction(direction, "direction")))

    def reflect_in_mirror(self, normal):
        """n B / n. Unlike a vector it takes no minus sign, as both its factors take one."""
        return new_bivector3(vectors.reflected_in_line(self.v, as_direction(normal, "normal")))

    def isclose(self, other, tolerance=1e-9):
        """Whether the difference has a magnitude of at most `tolerance`."""
        cdef vec gap = vectors.subtract(self.v, as_bivector(other, "other"))
        return vectors.length(gap) <= as_amount(tolerance, "tolerance")

    def __add__(self, other):
        if type(other) is not Bivector3:
            return NotImplemented
        return new_bivector3(vectors.add(self.v, (<Bivector3>other).v))

    def __sub__(self, other):
        if type(other) is not Bivector3:
            return NotImplemented
        return new_bivector3(vectors.subtract(self.v, (<Bivector3>other).v))

    def __mul__(self, factor):
        if not is_number(factor):
            return NotImplemented
        return new_bivector3(vectors.times(self.v, as_number(factor, "the factor")))

    def __rmul__(self, factor):
        return self * factor if is_number(factor) else NotImplemented

    def __truediv__(self, divisor):
        return new_bivector3(divided(self.v, divisor)) if is_number(divisor) else NotImplemented

    def __round__(self, digits=0):
        return new_bivector3(rounded(self.v, digits))

    def __neg__(self):
        return new_bivector3(vectors.negated(self.v))

    def __len__(self):
        return 3

    def __iter__(self):
        return iter(vec_parts(self.v))

    def __getitem__(self, index):
        return vec_item(self.v, index)

    def __eq__(self, other):
        return same(self.v, (<Bivector3>other).v) if type(other) is Bivector3 else NotImplemented

    def __hash__(self):
        return hash_parts(self.v)

    def __repr__(self):
        return format_call("Bivector3", vec_parts(self.v))

    def __array__(self, dtype=None, copy=None):
        return array_from(vec_parts(self.v), dtype, copy)

    def __reduce__(self):
        return Bivector3, vec_parts(self.v), PICKLE_VERSION

    def __setstate__(self, version):
        check_pickle_version(version)

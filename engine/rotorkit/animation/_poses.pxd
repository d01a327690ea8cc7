# Poses and keys as the compiled loops see them. _layout.py and _baking.py fill these in.
#
# A pose is a row of units. A unit is one property of WIDE neighbouring nodes (or WIDE morph weights of
# one node): up to four components, each as WIDE doubles side by side, aligned for the widest lanes.
# A set of a unit's slots is a byte with a bit for each.

from ..scene._store cimport Store

cdef enum:
    WIDE = 4
    UNIT = 16  # doubles
    ALL_SLOTS = 15

# A pose's units are in this order.
cdef enum Kind:
    ROTOR, POSITION, SCALE, MORPH, VISIBLE

cdef enum Curve:
    HOLD, LERP, SLERP, CUBIC

cdef struct Unit:
    int kind
    int first  # its first node within an instance, or its first column of morph weights
    int slots  # those that exist

cdef struct Layout:
    const Unit* units
    int count
    int rotors  # how many of the units are rotors
    const int* places  # by address, less `lowest`: the unit
    int lowest

# The keys of some slots of one unit.
cdef struct Strip:
    int address
    int part  # which unit of a node's morph weights
    int slots
    int curve
    int width  # components
    int column  # where it starts in a key

# All strips that share their times. The keys of one time lie together.
cdef struct Reel:
    const double* times
    Py_ssize_t last_key
    const double* keys
    Py_ssize_t stride
    const Strip* strips
    int count

cdef struct Keys:
    const Reel* reels
    int count


cdef inline Py_ssize_t unit_of(const Layout* layout, const Strip* strip) noexcept nogil:
    return layout.places[strip.address - layout.lowest] + strip.part


# The loops that are built for each kind of lanes. `out` may be one of the inputs. Each slot's weight is
# `weight`, times its entry in `shares` (WIDE for each unit) unless that is NULL.
cdef struct Loops:
    # Leaves the slots that have no keys as they are.
    void (*sample)(const Layout* layout, Keys keys, double time, double* pose) noexcept nogil
    # Rotors go the short way. Visibility is b's from a weight of `tipping` on.
    void (*mix)(
        const Layout* layout, const double* a, const double* b, double weight, const double* shares,
        double tipping, double* out) noexcept nogil
    # As mix, but each rotor keeps to its route: the turn from a to b when it was last called.
    # Returns whether a route has grown past longest_route.
    bint (*fade)(
        const Layout* layout, const double* a, const double* b, double weight, const double* shares,
        double* routes, double* out) noexcept nogil
    # Makes `pose` into `base`, changed as `pose` is from `first`.
    void (*add_change)(
        const Layout* layout, const double* base, const double* first, double* pose) noexcept nogil
    # Writes and touches the chosen slots of rotors, positions and scales, but for those in row 0.
    void (*write)(
        const Layout* layout, double* pose, const unsigned char* chosen, const Store* store,
        const int* rows) noexcept nogil


cdef inline double longest_route() noexcept nogil:
    # The scalar part of about three quarters of a turn. Near a whole turn, a route has no steady plane.
    return -0.7

# A scene's state: flat arrays with one row for each node. Only _sorting.pxi moves a node.
# Row 0 is the parent of the roots and holds the identity; as a link, 0 also means "none".

from cpython.object cimport PyObject
from libc.stdint cimport uint16_t, uint32_t

# Time is counted in epochs; one ends with the first read after a write.
cdef struct Mark:
    int parent
    uint32_t checked  # the last epoch in which the world matrix was found or made current
    uint32_t changed  # the epoch in which it was last computed; 0 after a write to the node itself

cdef struct Links:
    int first_child
    int next  # the next sibling, or the next free row
    int previous  # the first child's is the last child
    uint32_t state  # the Hiding bits, and above them the stamp of the last removal from this row

cdef enum Hiding:
    HIDDEN = 1  # the node's own flag
    UNSEEN = 2  # it, or a node above it, is hidden; always current
    HIDING_BITS = 2

cdef struct Store:
    double* rotors  # 4 a row, unit
    double* positions  # 3 a row
    double* scales  # 3 a row
    double* worlds  # 12 a row: the top of the world matrix, by rows
    Mark* marks
    Links* links
    PyObject** handles  # the row's Node while one exists; borrowed
    int* trail  # scratch for the way up from a node, so that nothing recurses
    double* world_rotors  # 4 a row; this and the next are allocated on first use
    uint16_t* rotor_marks  # the rotor_epoch of the world rotor times 8, plus a bit for each negative axis
    int capacity
    int used  # rows from here on were never handed out
    int live
    int first_free
    uint32_t epoch
    bint written
    bint has_scales  # if not, all are 1 and a sweep need not fetch them; set it with any other
    bint all_written  # stands for a touch of every row


cdef inline void touch(Store* store, int row) noexcept nogil:
    # Must follow every write to a row's rotor, position, scale or parent.
    store.marks[row].changed = 0
    store.written = True


cdef inline bint is_visible(const Store* store, int row) noexcept nogil:
    return not store.links[row].state & HIDDEN


cdef inline bint is_world_visible(const Store* store, int row) noexcept nogil:
    return not store.links[row].state & UNSEEN


cdef inline double* rotor_of(const Store* store, Py_ssize_t row) noexcept nogil:
    return store.rotors + 4 * row


cdef inline double* position_of(const Store* store, Py_ssize_t row) noexcept nogil:
    return store.positions + 3 * row


cdef inline double* scale_of(const Store* store, Py_ssize_t row) noexcept nogil:
    return store.scales + 3 * row


cdef inline double* world_of(const Store* store, Py_ssize_t row) noexcept nogil:
    return store.worlds + 12 * row


cdef enum:
    WIDEST_LANES = 4

# Part of a group.
cdef struct Span:
    const int* rows
    const int* members  # each row's index in the group, or NULL if they count up from `first`
    Py_ssize_t first
    int count

# The loops that exist in a build for each kind of lanes.
cdef struct Sweep:
    # Computes the world matrices of `rows`, which list parents before children. It may write
    # WIDEST_LANES - 1 entries past their end.
    void (*compute_worlds)(const Store* store, int* rows, int count) noexcept nogil
    # The rest need count >= WIDEST_LANES, unless they come from the scalar build.
    # This one needs the parents of the rows to be current, and changes nothing in the store.
    void (*write_gl)(
        const Store* store, Span span, const double* origin, float* out, bint streaming) noexcept nogil
    bint (*can_normalize)(const double* rotors, Py_ssize_t stride, int count) noexcept nogil
    # This one touches the rows unless store.all_written is set, and leaves store.written to the caller.
    void (*write_rotors)(
        const Store* store, Span span, const double* rotors, Py_ssize_t stride) noexcept nogil

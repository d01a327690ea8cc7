# For compiled code that works on a scene's arrays (see _store.pxd).
#
# Any Python code, even an allocation, may let another thread or a finaliser change the scene or
# renumber its rows. So convert the arguments first, then call checked_rows or row_of, and then run plain C.

cimport cython
from cpython.object cimport PyObject
from cpython.pystate cimport PyThreadState
from cpython.pythread cimport PyThread_type_lock
from libc.stdint cimport uint64_t

from ._store cimport Store

# The order in which a group's long loops go through it. It holds until the scene's rows are sorted.
cdef struct Route:
    const int* rows  # NULL until it is first needed
    int* members  # each row's index in the group; NULL if the order is the group's own
    bint ascends

# What must be current before a group's matrices can be made. It holds until the tree changes.
cdef struct Plan:
    uint64_t shape  # the scene's shape_changes when it was made
    int* ancestors  # of the group's nodes, parents first
    int* piece_ends  # for each PIECE of the route, how many of those it needs
    int jumps  # how often a node's parent lies far from what was last read


@cython.final
cdef class Scene:
    cdef Store store
    cdef dict names  # by row; only those that are not ""
    cdef dict data  # by row; only those that are not None
    cdef PyObject* first_group  # of all that exist; borrowed
    cdef dict watched  # by id, the handles that only weak references hold
    cdef uint64_t removals
    cdef uint64_t stamps_from  # a removal's stamp is `removals` less this
    cdef uint64_t shape_changes
    cdef object numbering  # for pickling: (shape_changes, each row's place in the saved order)
    cdef bint busy  # a long loop is running without the GIL, and holds `lock`
    cdef PyThread_type_lock lock
    cdef int lock_forks  # how many forks the process had been through when `lock` was made
    cdef object __weakref__


@cython.final
@cython.no_gc_clear
cdef class Node:
    cdef Scene owner
    cdef int row  # 0 once removed
    cdef object last_name
    cdef object __weakref__


@cython.final
@cython.no_gc_clear
cdef class NodeGroup:
    cdef Scene owner
    cdef int* rows  # 0 for a member that is known to have been removed
    cdef int count
    cdef int removed  # how many of those there are
    cdef PyObject* next_group  # these two are borrowed
    cdef PyObject* previous_group
    cdef Route route
    cdef Plan plan
    cdef uint64_t removals_seen  # the scene's `removals` when `rows` was last checked
    cdef object __weakref__


# Both raise ValueError for a removed node, and wait for a scene that another thread is sweeping.
cdef int row_of(Node node) except 0
cdef const int* checked_rows(NodeGroup group) except NULL
# This one gives row 0, which must never be written, for each removed member.
cdef const int* living_rows(NodeGroup group) noexcept

cdef void set_visible(Store* store, int row, bint visible) noexcept nogil

# Between these, other threads run if the loop is long, but wait before they touch this scene.
cdef PyThreadState* begin_loop(Scene scene, int rows) noexcept
cdef void end_loop(Scene scene, PyThreadState* thread) noexcept

# After this, world_of(store, row) is current for each of `rows`.
cdef void refresh_rows(Store* store, const int* rows, int count) noexcept nogil

# A clip's baked keys.

@cython.final
cdef class Tracks:
    """Made by `bake`, from a (times, keys, strips) for each reel."""

    cdef Keys keys
    cdef list arrays  # what the reels point into

    def __cinit__(self, list reels not None):
        cdef Reel* table = <Reel*>new_zeroed(len(reels), sizeof(Reel))
        self.keys.reels, self.arrays = table, reels
        for times, keys, strips in reels:
            table[self.keys.count] = Reel(
                <double*>address_of(times), len(times) - 1, <double*>address_of(keys), keys.shape[1],
                <Strip*>address_of(strips), len(strips))
            self.keys.count += 1

    def __dealloc__(self):
        free(<void*>self.keys.reels)


def fill_arcs(double[:, ::1] keys not None, Py_ssize_t column):
    """Adds to a strip's rotors the arc to the next key, so that sampling needs no arc tangent."""
    cdef Py_ssize_t key, k, last = keys.shape[0] - 1
    cdef double* slot
    cdef rot start, turn
    for key in range(last + 1):
        for k in range(column, column + WIDE):
            slot = &keys[key, k]
            start = slot_rotor(slot)
            turn = f.relative(start, slot_rotor(&keys[min(key + 1, last), k]), True)
            set_slot_rotor(slot + UNIT, f.product(f.even(0, vectors.negated(f.plane_of(turn))), start))
            slot[2 * UNIT] = f.angle_of(turn) / 2


cdef void mark_slots(const Layout* layout, Keys keys, unsigned char* marked) noexcept nogil:
    cdef const Strip* strip
    cdef Py_ssize_t r, s
    for r in range(keys.count):
        for s in range(keys.reels[r].count):
            strip = keys.reels[r].strips + s
            marked[unit_of(layout, strip)] |= strip.slots

# One value from memory. For code with one lane.

from ..lanes._lanes cimport strided
from ._rotors cimport load_rot, rot
from ._vectors cimport load_vec, vec


cdef inline rot read_rotor(const double* p) noexcept nogil:
    return load_rot(strided(<double*>p, 0))


cdef inline vec read_vector(const double* p) noexcept nogil:
    return load_vec(strided(<double*>p, 0), 0)

# The arguments of play, blend and stop, instance by instance.

cdef struct Order:
    Py_ssize_t instance
    int count  # clips; 0 to stop
    int* clips  # rising
    double* weights  # they add up to 1
    Origin origin
    Looping looping
    double fade
    double speed  # NaN if none was given, as is the next
    double start

cdef struct Column:
    const double* values  # NULL if all have `value`
    double value

cdef enum:
    SETTINGS = 3  # the columns of fade, speed and start come first; then a clip and a weight, in turn


@cython.final
cdef class Orders:
    """`instances` is None for all `count`. Each column is a number, or an array with one for each of them."""

    cdef Order order
    cdef Column* columns
    cdef const Py_ssize_t* instances
    cdef Py_ssize_t count
    cdef tuple arrays  # what the pointers lead into

    def __cinit__(self, instances, Py_ssize_t count, list columns not None, int origin, int looping):
        cdef Py_ssize_t i
        self.arrays, self.instances = (instances, columns), <Py_ssize_t*>address_of(instances)
        self.count = count if instances is None else len(instances)
        self.order.count = (len(columns) - SETTINGS) // 2
        self.order.origin, self.order.looping = <Origin>origin, <Looping>looping
        self.columns = <Column*>new_zeroed(len(columns), sizeof(Column))
        self.order.clips = <int*>new_zeroed(self.order.count, sizeof(int))
        self.order.weights = <double*>new_zeroed(self.order.count, sizeof(double))
        for i in range(len(columns)):
            if isinstance(columns[i], (float, int)):
                self.columns[i].value = columns[i]
            else:
                self.columns[i].values = <double*>address_of(columns[i])

    def __dealloc__(self):
        free(self.columns)
        free(self.order.clips)
        free(self.order.weights)

    cdef inline double entry(self, int column, Py_ssize_t i) noexcept:
        cdef const Column* numbers = self.columns + column
        return numbers.value if numbers.values == NULL else numbers.values[i]

    cdef int check(self, Py_ssize_t i, const Crowd* crowd) except -1:
        cdef double weight, largest = 0
        cdef int k
        if self.entry(0, i) < 0:
            raise ValueError(f"fade must not be negative, but is {self.entry(0, i):g}")
        for k in range(self.order.count):
            weight = self.entry(SETTINGS + 2 * k + 1, i)
            if weight < 0:
                raise ValueError(f"weights must not be negative, but one is {weight:g}")
            largest = max(largest, weight)
        if self.order.count and not largest and not is_gone(crowd, self.at(i).instance):
            raise ValueError(f"the weights of instance {self.at(i).instance} are all zero")
        return 0

    cdef const Order* at(self, Py_ssize_t i) noexcept:
        cdef Order* order = &self.order
        cdef double largest = 0, total = 0
        cdef int k
        order.instance = i if self.instances == NULL else self.instances[i]
        order.fade, order.speed, order.start = self.entry(0, i), self.entry(1, i), self.entry(2, i)
        for k in range(order.count):
            order.clips[k] = <int>self.entry(SETTINGS + 2 * k, i)
            order.weights[k] = self.entry(SETTINGS + 2 * k + 1, i)
            largest = max(largest, order.weights[k])
        for k in range(order.count):
            order.weights[k] /= largest  # so that the total cannot overflow
            total += order.weights[k]
        for k in range(order.count):
            order.weights[k] /= total
        return order

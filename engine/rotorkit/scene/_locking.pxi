# Who may touch the rows when. _graph.pxd states the rule.

cdef extern from "Python.h":
    PyThreadState* PyEval_SaveThread()
    void PyEval_RestoreThread(PyThreadState* state)

cdef enum:
    LONG_LOOP = 8192  # rows; below this, getting the GIL back could cost more than the loop

cdef int loops_running = 0  # without the GIL, in all scenes
cdef int forks_waiting = 0
cdef int forks = 0


cdef inline Store* idle_store(Scene scene) noexcept:
    while scene.busy:
        with nogil:
            PyThread_acquire_lock(scene.lock, WAIT_LOCK)
            PyThread_release_lock(scene.lock)
    return &scene.store


cdef PyThreadState* begin_loop(Scene scene, int rows) noexcept:
    global loops_running
    if rows < LONG_LOOP or forks_waiting:
        return NULL
    if scene.lock == NULL or scene.lock_forks != forks:
        # After a fork the old lock may be held by a thread that is gone, so it is left as it is.
        scene.lock, scene.lock_forks = PyThread_allocate_lock(), forks
        if scene.lock == NULL:
            return NULL
    scene.busy = True
    loops_running += 1
    PyThread_acquire_lock(scene.lock, WAIT_LOCK)
    return PyEval_SaveThread()


cdef void end_loop(Scene scene, PyThreadState* thread) noexcept:
    global loops_running
    if thread != NULL:
        PyEval_RestoreThread(thread)
        scene.busy = False
        loops_running -= 1
        PyThread_release_lock(scene.lock)


def _before_fork():
    # The child would get a scene that is half written, and no thread to finish it.
    global forks_waiting
    forks_waiting += 1
    while loops_running:
        time.sleep(0.0002)


def _after_fork_in_parent():
    global forks_waiting
    forks_waiting -= 1


def _after_fork_in_child():
    global forks, forks_waiting
    forks, forks_waiting = forks + 1, 0


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork, after_in_parent=_after_fork_in_parent, after_in_child=_after_fork_in_child)

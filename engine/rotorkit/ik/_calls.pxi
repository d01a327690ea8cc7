# The calls that have a closed form, and the choice of the loops behind them.

cdef const Kernels* kernels


def use_kernels(build=None):
    """Switch to the named build of the inner loops, or to the default one."""
    global kernels
    kernels = <Kernels*>PyCapsule_GetPointer(load_kernels("rotorkit.ik._kernels", build).table, "rotorkit.ik")


def two_bone(upper, middle, end, target, pole=None, weight=1, soften=0):
    """Turn `upper` and `middle` so that `end` comes to a world point, or as near as it can.

    The middle joint bends towards the world point `pole`; without one it keeps its present bend.
    `weight` blends from the present pose. `soften` is the last part of the limb's length, from 0 to 1,
    over which it straightens gradually. Returns whether the end is on the target.

    With three groups, each value is one for all or one for each row, and the result is an array.
    """
    cdef int count = size_of(upper, "upper")
    check_alike(middle, "middle", upper, "upper")
    check_alike(end, "end", upper, "upper")
    cdef LimbJob job
    cdef unsigned char reached = False
    job.poles.first, job.reached = NULL, &reached
    _kept = (
        read_vectors(&job.targets, target, "target", count, False),
        None if pole is None else read_vectors(&job.poles, pole, "pole", count, False),
        read_amounts(&job.weights, weight, "weight", count, 1),
        read_amounts(&job.softens, soften, "soften", count, 1),
    )
    flags = None
    if count != ONE_NODE:
        flags = np.empty(count, bool)
        job.reached = <unsigned char*>cnp.PyArray_DATA(flags)
    find_rows((upper, middle, end), job.rows)
    solve_in_order(scene_of(upper), job.rows[0], count, kernels.solve_limbs, &job)
    return reached != 0 if count == ONE_NODE else flags


def aim(node, target, forward=(0, 0, -1), up=None, max_angle=3.141592653589793, weight=1):
    """Turn a node so that `forward`, a direction in its own space, points at a world point.

    It takes the shortest turn, and then, if the world direction `up` is given, rolls its y axis towards
    that. `forward` moves by at most `max_angle` from where it points now. `weight` blends from the
    present pose.

    With a group, each value is one for all or one for each row.
    """
    cdef int count = size_of(node, "node")
    cdef AimJob job
    job.ups.first = NULL
    _kept = (
        read_vectors(&job.targets, target, "target", count, False),
        read_vectors(&job.forwards, forward, "forward", count, True),
        None if up is None else read_vectors(&job.ups, up, "up", count, True),
        read_amounts(&job.max_angles, max_angle, "max_angle", count, INFINITY),
        read_amounts(&job.weights, weight, "weight", count, 1),
    )
    job.rows = rows_of(node)
    solve_in_order(scene_of(node), job.rows, count, kernels.aim_joints, &job)

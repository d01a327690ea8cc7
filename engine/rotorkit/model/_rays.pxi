# What rays hit first: the boxes of the instances, then the tree, then the triangles.

# Within one mesh, two triangles compute the very same number for the edge that they share, so no ray slips
# between them. This share of a triangle's size closes the seams between meshes, too.
cdef double EDGE_SLACK = 1e-9

cdef struct Ray:
    vec origin
    vec heading
    vec pace  # 1 / heading

cdef struct Found:
    double distance
    vec normal
    Py_ssize_t part  # -1 for none
    Py_ssize_t instance


cdef inline double pace_of(double speed) noexcept nogil:
    return 1 / speed if fabs(speed) > 1e-300 else 1e300


cdef inline Ray make_ray(vec origin, vec heading) noexcept nogil:
    cdef Ray ray
    ray.origin, ray.heading = origin, heading
    ray.pace = vec(pace_of(heading.x), pace_of(heading.y), pace_of(heading.z))
    return ray


cdef inline Found nothing_within(double distance) noexcept nogil:
    cdef Found found
    found.distance, found.normal, found.part, found.instance = distance, vec(NAN, NAN, NAN), -1, -1
    return found


cdef inline double entry_into(const box* bounds, const Ray* ray, double limit) noexcept nogil:
    # Infinite for a miss.
    cdef vec a = subtract(bounds.low, ray.origin), b = subtract(bounds.high, ray.origin)
    a = vec(a.x * ray.pace.x, a.y * ray.pace.y, a.z * ray.pace.z)
    b = vec(b.x * ray.pace.x, b.y * ray.pace.y, b.z * ray.pace.z)
    cdef double near = max(min(a.x, b.x), min(a.y, b.y), min(a.z, b.z), 0.0)
    cdef double far = min(max(a.x, b.x), max(a.y, b.y), max(a.z, b.z), limit)
    return near if near <= far * (1 + 1e-14) else INFINITY


cdef inline vec along_ray(vec point, const Ray* ray, int axis) noexcept nogil:
    # Sheared so that the ray runs up z from zero, at unit speed (after Woop, Benthin and Wald, 2013).
    point = subtract(point, ray.origin)
    cdef double distance = component(point, axis) * component(ray.pace, axis)
    cdef int u = (axis + 1) % 3, v = (axis + 2) % 3
    return vec(
        component(point, u) - distance * component(ray.heading, u),
        component(point, v) - distance * component(ray.heading, v), distance)


cdef inline double edge_area(vec a, vec b) noexcept nogil:
    # The ends go in a fixed order, so that a fused multiply-add rounds both directions alike.
    if a.x < b.x or (a.x == b.x and a.y < b.y):
        return a.x * b.y - a.y * b.x
    return -(b.x * a.y - b.y * a.x)


cdef Py_ssize_t first_triangle(
    Shape shape, const Branch* tree, Corners corners, const Ray* ray, int facing, double* distance
) noexcept:
    # Shortens `distance` and returns the triangle, or -1. A `facing` of 0 takes both sides.
    cdef const Branch* waiting[DEEPEST + 1]
    cdef double entries[DEEPEST + 1]
    cdef vec speeds = sizes(ray.heading), a, b, c
    cdef int axis = 0 if speeds.x >= max(speeds.y, speeds.z) else 1 if speeds.y >= speeds.z else 2
    cdef double front = facing * f.sign_of(component(ray.heading, axis)), u, v, w, area, reach
    cdef Py_ssize_t i, found = -1
    cdef int depth = 1, later
    cdef const Branch* branch
    waiting[0], entries[0] = tree, entry_into(&tree.bounds, ray, distance[0])
    while depth:
        depth -= 1
        branch = waiting[depth]
        if entries[depth] == INFINITY or entries[depth] > distance[0] * (1 + 1e-14):
            continue
        if branch.count == 0:
            u = entry_into(&tree[branch.first].bounds, ray, distance[0])
            v = entry_into(&tree[branch.first + 1].bounds, ray, distance[0])
            later = u <= v
            waiting[depth], entries[depth] = tree + branch.first + later, max(u, v)
            waiting[depth + 1], entries[depth + 1] = tree + branch.first + 1 - later, min(u, v)
            depth += 2
            continue
        for i in range(branch.first, branch.first + branch.count):
            a = along_ray(corner_at(corners, shape.triangles[3 * i]), ray, axis)
            b = along_ray(corner_at(corners, shape.triangles[3 * i + 1]), ray, axis)
            c = along_ray(corner_at(corners, shape.triangles[3 * i + 2]), ray, axis)
            u, v, w = edge_area(b, c), edge_area(c, a), edge_area(a, b)
            area = u + v + w
            if area == 0 or area * front > 0 or min(u / area, v / area, w / area) < -EDGE_SLACK:
                continue
            reach = (u * a.z + v * b.z + w * c.z) / area
            if 0 <= reach <= distance[0] and has_area(shape, corners, i):
                distance[0], found = reach, i
    return found


cdef inline vec side_of(Shape shape, Corners corners, Py_ssize_t triangle, int end) noexcept:
    cdef const uint32_t* vertices = shape.triangles + 3 * triangle
    return subtract(corner_at(corners, vertices[end]), corner_at(corners, vertices[0]))


cdef inline bint has_area(Shape shape, Corners corners, Py_ssize_t triangle) noexcept:
    return length(cross(side_of(shape, corners, triangle, 1), side_of(shape, corners, triangle, 2))) > 0


cdef int cast_at_instance(
    Placement part, Py_ssize_t index, int instance, bint by_rotors, const Ray* rays, Found* found,
    Py_ssize_t count
) except -1:
    cdef Shape shape = part.shape
    if shape.tree == NULL:
        plant_tree(shape)
    cdef affine frame = frame_of(part, instance, by_rotors), back = shift_by(vec(0, 0, 0))
    cdef Corners corners = Corners(&shape.positions[0, 0], NULL)
    cdef Branch* tree = shape.tree
    cdef int facing = not shape.is_double_sided
    cdef Py_ssize_t i, triangle, size = shape.positions.shape[0]
    cdef Ray local
    cdef vec normal
    if part.skin is None and length(part.morph_half(instance)) == 0 and is_invertible(frame):
        back = inverted(frame)
    else:
        tree = <Branch*>allocate(shape.branch_count * sizeof(Branch) + size * sizeof(vec))
        corners.posed = <vec*>(tree + shape.branch_count)
        if volume_of(frame) < 0 if part.skin is None else part.skin.mirrored:
            facing = -facing
        frame = shift_by(pose_vertices(part, instance, by_rotors, <vec*>corners.posed))
        fit_tree(shape, corners, tree)
    for i in range(count):
        if count > 1 and entry_into(part.boxes + instance, rays + i, found[i].distance) == INFINITY:
            continue
        # The heading keeps the length that the map gives it, so distances stay those of the world.
        local = make_ray(
            map_direction(back, subtract(rays[i].origin, frame.origin)), map_direction(back, rays[i].heading))
        triangle = first_triangle(shape, tree, corners, &local, facing, &found[i].distance)
        if triangle >= 0:
            normal = direction(cross(
                map_direction(frame, side_of(shape, corners, triangle, 1)),
                map_direction(frame, side_of(shape, corners, triangle, 2))))
            found[i].normal = negated(normal) if dot(normal, rays[i].heading) > 0 else normal
            found[i].part, found[i].instance = index, instance
    if tree != shape.tree:
        PyMem_Free(tree)
    return 0


cdef int cast(list parts, bint by_rotors, const Ray* rays, Found* found, Py_ssize_t count) except -1:
    cdef Placement part
    cdef const box* boxes
    cdef Py_ssize_t index, i
    cdef int instance
    for index in range(len(parts)):
        part = parts[index]
        if not part.shape.is_solid:
            continue
        if part.boxes == NULL:
            make_room_for_boxes(part)
        part.prepare(by_rotors)
        boxes = world_boxes(part, by_rotors)
        for instance in range(part.nodes.count):
            if is_shown(part, instance):
                for i in range(count):
                    if entry_into(boxes + instance, rays + i, found[i].distance) < INFINITY:
                        cast_at_instance(part, index, instance, by_rotors, rays + i, found + i, count - i)
                        break
    return 0


def cast_one(list parts not None, origin, heading, max_distance, bint by_rotors):
    """The node, point, distance, mesh and normal of the first hit, or None."""
    cdef vec start = as_finite_vector(origin, "origin")
    cdef vec unit = direction(as_finite_vector(heading, "direction"))
    if not isfinite(unit.x + unit.y + unit.z):
        raise ValueError("direction must not be zero")
    cdef Ray ray = make_ray(start, unit)
    cdef Found found = nothing_within(as_amount(max_distance, "max_distance"))
    cast(parts, by_rotors, &ray, &found, 1)
    if found.part < 0:
        return None
    cdef Placement part = parts[found.part]
    point = new_vec3(add(start, times(unit, found.distance)))
    return part.nodes[found.instance], point, found.distance, part.mesh, new_vec3(found.normal)


cdef Py_ssize_t ray_count(tuple arrays) except -1:
    cdef Py_ssize_t count = -1
    cdef cnp.ndarray array
    cdef int axes
    for array, axes in zip(arrays, (1, 1, 0)):
        if cnp.PyArray_NDIM(array) > axes + 1 or (
            cnp.PyArray_NDIM(array) > axes and count not in (-1, cnp.PyArray_DIM(array, 0))
        ):
            raise ValueError(
                "origins {}, directions {} and max_distance {} must each be one value or one for each ray"
                .format(*[np.shape(each) for each in arrays]))
        if cnp.PyArray_NDIM(array) > axes:
            count = cnp.PyArray_DIM(array, 0)
    return 1 if count < 0 else count


cdef inline const double* row_in(cnp.ndarray array, Py_ssize_t index, int axes) noexcept:
    return <double*>(cnp.PyArray_GETPTR1(array, index if cnp.PyArray_NDIM(array) > axes else 0)
                     if cnp.PyArray_NDIM(array) else cnp.PyArray_DATA(array))


def cast_many(
    list parts not None, list numbering not None, origins, directions, max_distance, bint by_rotors
):
    """Distances, points, normals and instances.

    `numbering` has, for each part, its item's first instance and its count of instances."""
    given = [real_rows(origins, "origins", 3), real_rows(directions, "directions", 3)]
    given.append(real_array(max_distance, "max_distance"))
    starts, headings, limits = [
        cnp.PyArray_FROM_OTF(each, cnp.NPY_FLOAT64, cnp.NPY_ARRAY_IN_ARRAY) for each in given]
    cdef Py_ssize_t i, first, size, count = ray_count((starts, headings, limits))
    cdef cnp.ndarray room = np.empty(count * (sizeof(Ray) + sizeof(Found)), np.uint8)
    cdef Ray* rays = <Ray*>cnp.PyArray_DATA(room)
    cdef Found* found = <Found*>(rays + count)
    cdef vec start, unit
    for i in range(count):
        start, unit = triple(row_in(starts, i, 1)), direction(triple(row_in(headings, i, 1)))
        if not isfinite(start.x + start.y + start.z + unit.x + unit.y + unit.z):
            raise ValueError(f"ray {i} must have a finite origin, and a finite direction that is not zero")
        rays[i], found[i] = make_ray(start, unit), nothing_within(row_in(limits, i, 0)[0])
        if not found[i].distance >= 0:
            raise ValueError(f"max_distance must be 0 or more, not {found[i].distance}")
    cast(parts, by_rotors, rays, found, count)

    cdef cnp.ndarray distances = np.empty(count), points = np.empty((count, 3))
    cdef cnp.ndarray normals = np.empty((count, 3)), instances = np.empty(count, np.intp)
    cdef Py_ssize_t* instance = <Py_ssize_t*>cnp.PyArray_DATA(instances)
    for i in range(count):
        (<double*>cnp.PyArray_DATA(distances))[i] = INFINITY if found[i].part < 0 else found[i].distance
        (<vec*>cnp.PyArray_DATA(points))[i] = add(
            rays[i].origin, times(rays[i].heading, NAN if found[i].part < 0 else found[i].distance))
        (<vec*>cnp.PyArray_DATA(normals))[i], instance[i] = found[i].normal, -1
        if found[i].part >= 0:
            first, size = numbering[found[i].part]
            instance[i] = first + found[i].instance * size // (<Placement>parts[found[i].part]).nodes.count
    return distances, points, normals, instances

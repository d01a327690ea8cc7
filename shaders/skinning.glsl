// Blending of joints, as matrices or, with ROTOR_SKINNING, as rigid motions.
// rotorkit/animation/_joints.pxd describes the palette, and rotorkit/model/_placement.pxi does the same sums.
#include "rotor.glsl"
#include "table.glsl"

#ifdef ROTOR_SKINNING
const int JOINT_ROWS = 5;
#else
const int JOINT_ROWS = 3;
#endif

uniform sampler2D palette;
uniform sampler2D influences;  // INFLUENCE_PAIRS rows a vertex of (joint, weight, joint, weight)
uniform int joint_count;

// The affine map that the palette from `first_row` on applies to `vertex`.
mat4x3 blend_joints_from(int first_row, int vertex) {
    mat3x4 rows = mat3x4(0.0);
    vec4 rotor = vec4(0.0), dual = vec4(0.0), heaviest = vec4(0.0);
    for (int i = 0; i < 2 * INFLUENCE_PAIRS; i++) {
        vec4 pair = table_row(influences, vertex * INFLUENCE_PAIRS + i / 2);
        vec2 influence = i % 2 == 0 ? pair.xy : pair.zw;
        int at = first_row + int(influence.x) * JOINT_ROWS;
        float weight = influence.y;
        rows += weight * mat3x4(table_row(palette, at), table_row(palette, at + 1), table_row(palette, at + 2));
#ifdef ROTOR_SKINNING
        vec4 turn = table_row(palette, at + 3);
        if (i == 0) heaviest = turn;
        if (dot(turn, heaviest) < 0.0) weight = -weight;
        rotor += weight * turn;
        dual += weight * table_row(palette, at + 4);
#endif
    }
    mat4x3 map = transpose(rows);
#ifdef ROTOR_SKINNING
    dual /= length(rotor);
    rotor = normalize(rotor);
    map = rotor_to_matrix(rotor) * map;
    map[3] += dual.x * rotor.yzw + rotor.x * dual.yzw + cross(dual.yzw, rotor.yzw);
#endif
    return map;
}

// The same where every instance has `joint_count` joints.
mat4x3 blend_joints(int instance, int vertex) {
    return blend_joints_from(instance * joint_count * JOINT_ROWS, vertex);
}

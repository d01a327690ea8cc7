#version 330 core
// Morphs, skins and places one instance of a mesh. The renderer defines a macro for each feature in use.
#include "table.glsl"
#ifdef INFLUENCE_PAIRS
#include "skinning.glsl"
#endif

layout(location = 0) in mat3x4 instance_rows;  // The top three rows of its matrix.
layout(location = 3) in vec4 instance_color;  // Times the material's.
layout(location = 4) in ivec2 instance_starts;  // Its first rows in the palette and in the morph weights.
layout(location = 6) in vec3 position;
layout(location = 7) in vec3 normal;
layout(location = 8) in vec2 uv;
layout(location = 9) in vec4 color;
layout(location = 10) in vec2 emissive_uv;

uniform mat4 view;
uniform mat4 projection;

#ifdef MORPH_ROWS
uniform sampler2D morph_shifts;  // For each vertex and target: the position's, then perhaps the normal's.
uniform sampler2D morph_weights;
uniform int morph_count;
#endif

#ifdef VERTEX_COLORS
out vec4 tint;
#else
flat out vec4 tint;
#endif
#ifdef TEXTURED
out vec2 texture_point;
#endif
#ifdef EMISSIVE_UV
out vec2 emissive_point;
#endif
#if defined(SMOOTH_SHADED)
out vec3 view_normal;
#elif defined(FLAT_SHADED)
out vec3 view_point;
#endif

// A normal is a bivector in disguise, so it takes the cofactor matrix. A mirror would turn it inwards.
vec3 carry_normal(mat3 m, vec3 n) {
    m /= max(length(abs(m[0]) + abs(m[1]) + abs(m[2])), 1e-30);  // Or tiny scales underflow below.
    mat3 cofactors = mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
    vec3 carried = cofactors * n;
    carried *= inversesqrt(max(dot(carried, carried), 1e-30));
    return dot(m[0], cofactors[0]) < 0.0 ? -carried : carried;
}

void main() {
    mat4x3 instance_matrix = transpose(instance_rows);
    vec3 point = position;
    vec3 direction = normal;
    mat3 linear = mat3(instance_matrix);
#ifdef MORPH_ROWS
    for (int target = 0; target < morph_count; target++) {
        float weight = table_row(morph_weights, instance_starts.y + target).x;
        if (weight == 0.0) continue;
        int at = (gl_VertexID * morph_count + target) * MORPH_ROWS;
        point += weight * table_row(morph_shifts, at).xyz;
        if (MORPH_ROWS == 2) direction += weight * table_row(morph_shifts, at + 1).xyz;
    }
#endif
#ifdef INFLUENCE_PAIRS
    mat4x3 skin = blend_joints_from(instance_starts.x, gl_VertexID);
    point = skin * vec4(point, 1.0);
    linear = linear * mat3(skin);
#endif
    vec4 seen = view * vec4(instance_matrix * vec4(point, 1.0), 1.0);
    gl_Position = projection * seen;

    tint = instance_color;
#ifdef VERTEX_COLORS
    tint *= color;
#endif
#ifdef TEXTURED
    texture_point = uv;
#endif
#ifdef EMISSIVE_UV
    emissive_point = EMISSIVE_UV;
#endif
#if defined(SMOOTH_SHADED)
    view_normal = mat3(view) * carry_normal(linear, direction);
#elif defined(FLAT_SHADED)
    view_point = seen.xyz;
#endif
}

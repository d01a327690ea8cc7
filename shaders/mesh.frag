#version 330 core
// A base colour under lights that travel with the camera. Kept short for the sake of software OpenGL.
#include "srgb.glsl"

#ifdef VERTEX_COLORS
in vec4 tint;
#else
flat in vec4 tint;
#endif
#ifdef TEXTURED
in vec2 texture_point;
uniform sampler2D base_texture;
#endif
#ifdef EMISSIVE_UV
in vec2 emissive_point;
uniform sampler2D emissive_texture;
#endif
#if defined(SMOOTH_SHADED)
in vec3 view_normal;
#elif defined(FLAT_SHADED)
in vec3 view_point;
#endif

uniform vec3 emissive;
uniform float alpha_cutoff;

out vec4 pixel;

const vec3 KEY_LIGHT = normalize(vec3(-0.45, 0.65, 0.6));
const vec3 FILL_LIGHT = normalize(vec3(0.8, -0.1, 0.45));
const vec3 HIGHLIGHT = normalize(KEY_LIGHT + vec3(0.0, 0.0, 1.0));

vec3 shade(vec3 albedo, vec3 n) {
    n *= inversesqrt(max(dot(n, n), 1e-30));
    float diffuse = 0.17 + 0.06 * n.y + 0.72 * max(dot(n, KEY_LIGHT), 0.0) + 0.2 * max(dot(n, FILL_LIGHT), 0.0);
    float gloss = max(dot(n, HIGHLIGHT), 0.0);
    for (int i = 0; i < 5; i++) gloss *= gloss;
    return albedo * diffuse + 0.05 * gloss;
}

// moderngl's textures can repeat or clamp, but not mirror.
vec2 wrapped(vec2 at, bvec2 mirrored) {
    return mix(at, 1.0 - abs(mod(at, 2.0) - 1.0), mirrored);
}

void main() {
    vec4 surface = tint;
#ifdef TEXTURED
    surface *= texture(base_texture, wrapped(texture_point, BASE_MIRRORED));
#endif

#if defined(SMOOTH_SHADED)
    surface.rgb = shade(surface.rgb, gl_FrontFacing ? view_normal : -view_normal);
#elif defined(FLAT_SHADED)
    surface.rgb = shade(surface.rgb, cross(normalize(dFdx(view_point)), normalize(dFdy(view_point))));
#endif

#ifdef EMISSIVE_UV
    surface.rgb += emissive * texture(emissive_texture, wrapped(emissive_point, EMISSIVE_MIRRORED)).rgb;
#else
    surface.rgb += emissive;
#endif

#ifdef ALPHA_MASK
    if (surface.a < alpha_cutoff) discard;
#endif
#ifndef ALPHA_BLEND
    surface.a = 1.0;
#endif
    pixel = vec4(linear_to_srgb(surface.rgb), surface.a);
}

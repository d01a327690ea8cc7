/* What SSE2 and NEON share, in terms of the few moves that each of them defines. */
#define RK_LANES 2
typedef struct { double *row[2]; } rk_places;
typedef struct { rk_real low, high; } rk_quad;

RK_INLINE rk_real rk_libm_sin(rk_real x) { return rk_two(sin(rk_first(x)), sin(rk_second(x))); }
RK_INLINE rk_real rk_libm_cos(rk_real x) { return rk_two(cos(rk_first(x)), cos(rk_second(x))); }

RK_INLINE rk_places rk_strided(double *first, ptrdiff_t stride) {
    rk_places p = {{first, first + stride}};
    return p;
}
RK_INLINE rk_places rk_indexed(double *table, const int *rows, ptrdiff_t width) {
    rk_places p = {{table + rows[0] * width, table + rows[1] * width}};
    return p;
}
RK_INLINE rk_real rk_load_one(rk_places p, int column) { return rk_two(p.row[0][column], p.row[1][column]); }
RK_INLINE void rk_store_one(rk_places p, int column, rk_real a) {
    p.row[0][column] = rk_first(a);
    p.row[1][column] = rk_second(a);
}
RK_INLINE void rk_load_pair(rk_places p, int column, rk_real *a, rk_real *b) {
    rk_real first = rk_load_two(p.row[0] + column), second = rk_load_two(p.row[1] + column);
    *a = rk_firsts(first, second);
    *b = rk_seconds(first, second);
}
RK_INLINE void rk_store_pair(rk_places p, int column, rk_real a, rk_real b) {
    rk_store_two(p.row[0] + column, rk_firsts(a, b));
    rk_store_two(p.row[1] + column, rk_seconds(a, b));
}

RK_INLINE rk_quad rk_quad_load(const double *p) {
    rk_quad q = {rk_load_two(p), rk_load_two(p + 2)};
    return q;
}
RK_INLINE rk_quad rk_quad_last(const double *p) {
    rk_quad q = {rk_splat(0), rk_two(0, p[3])};
    return q;
}
RK_INLINE rk_quad rk_quad_add_scaled(rk_quad sum, rk_quad q, double factor) {
    rk_quad total = {sum.low + q.low * factor, sum.high + q.high * factor};
    return total;
}
RK_INLINE void rk_quad_store(double *p, rk_quad q) {
    rk_store_two(p, q.low);
    rk_store_two(p + 2, q.high);
}

RK_INLINE void rk_store_gl_columns(float *out, const rk_real *six, float corner, int streaming) {
    rk_store_gl_column(out, six, 0, streaming);
    rk_store_gl_column(out + 4, six + 3, corner, streaming);
}
RK_INLINE void rk_copy_gl(float *out, const float *mat4, int streaming) {
    for (int i = 0; i < 16; i += 4) rk_store_floats(out + i, rk_load_floats(mat4 + i), streaming);
}

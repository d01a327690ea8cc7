/* One lane, in plain C. _lanes.pxd says what each function means. */
#define RK_LANES 1
typedef double rk_real;
typedef int rk_mask;
typedef struct { double *row; } rk_places;
typedef struct { double at[4]; } rk_quad;

RK_INLINE rk_real rk_splat(double x) { return x; }
RK_INLINE rk_real rk_sqrt(rk_real x) { return sqrt(x); }
RK_INLINE rk_real rk_abs(rk_real x) { return fabs(x); }
RK_INLINE rk_real rk_libm_sin(rk_real x) { return sin(x); }
RK_INLINE rk_real rk_libm_cos(rk_real x) { return cos(x); }
RK_INLINE rk_mask rk_less(rk_real a, rk_real b) { return a < b; }
RK_INLINE rk_mask rk_not_less(rk_real a, rk_real b) { return !(a < b); }
RK_INLINE rk_mask rk_equal(rk_real a, rk_real b) { return a == b; }
RK_INLINE rk_mask rk_both(rk_mask a, rk_mask b) { return a & b; }
RK_INLINE rk_mask rk_either(rk_mask a, rk_mask b) { return a | b; }
RK_INLINE int rk_any(rk_mask m) { return m; }
RK_INLINE rk_real rk_select(rk_mask m, rk_real yes, rk_real no) { return m ? yes : no; }

RK_INLINE rk_places rk_strided(double *first, ptrdiff_t stride) {
    rk_places p = {first};
    (void)stride;
    return p;
}
RK_INLINE rk_places rk_indexed(double *table, const int *rows, ptrdiff_t width) {
    return rk_strided(table + rows[0] * width, 0);
}
RK_INLINE rk_real rk_load_one(rk_places p, int column) { return p.row[column]; }
RK_INLINE void rk_store_one(rk_places p, int column, rk_real a) { p.row[column] = a; }
RK_INLINE void rk_load_pair(rk_places p, int column, rk_real *a, rk_real *b) {
    *a = p.row[column];
    *b = p.row[column + 1];
}
RK_INLINE void rk_store_pair(rk_places p, int column, rk_real a, rk_real b) {
    p.row[column] = a;
    p.row[column + 1] = b;
}

RK_INLINE rk_quad rk_quad_load(const double *p) {
    rk_quad q = {{p[0], p[1], p[2], p[3]}};
    return q;
}
RK_INLINE rk_quad rk_quad_last(const double *p) {
    rk_quad q = {{0, 0, 0, p[3]}};
    return q;
}
RK_INLINE rk_quad rk_quad_add_scaled(rk_quad sum, rk_quad q, double factor) {
    for (int i = 0; i < 4; i++) sum.at[i] += q.at[i] * factor;
    return sum;
}
RK_INLINE void rk_quad_store(double *p, rk_quad q) {
    for (int i = 0; i < 4; i++) p[i] = q.at[i];
}

RK_INLINE void rk_store_gl_columns(float *out, const rk_real *six, float corner, int streaming) {
    const float columns[8] = {(float)six[0], (float)six[1], (float)six[2], 0,
                              (float)six[3], (float)six[4], (float)six[5], corner};
    (void)streaming;
    for (int i = 0; i < 8; i++) out[i] = columns[i];
}
RK_INLINE void rk_copy_gl(float *out, const float *mat4, int streaming) {
    (void)streaming;
    for (int i = 0; i < 16; i++) out[i] = mat4[i];
}
RK_INLINE void rk_end_streaming(void) {}

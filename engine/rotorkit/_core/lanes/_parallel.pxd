cdef extern from "_parallel.h" nogil:
    enum:
        PIECE "RK_PIECE"
    ctypedef void (*Prepare "rk_prepare")(void* context) noexcept nogil
    ctypedef void (*Work "rk_work")(void* context, ptrdiff_t start, ptrdiff_t stop) noexcept nogil

    # Calls `work` on ranges that cover [0, count), on two threads if that is allowed and worthwhile.
    # A range that is not the whole starts at a multiple of PIECE and is at least that long.
    # The calling thread first runs `prepare` (or NULL), while the other may already be at work.
    void share_loop "rk_share_loop"(Prepare prepare, Work work, void* context, ptrdiff_t count, bint allowed)

    # For `prepare` to say how far it has come, and for `work` to wait until that is far enough.
    void announce "rk_announce"(int* progress, int value)
    void wait_for "rk_wait_for"(int* progress, int value)

/* Shares a long loop with a second thread. The thread lives for one loop, so there is nothing to clean up
 * and nothing for fork() to break. If it cannot be started, the caller does all of it.
 * _parallel.pxd says what each function means. */
#include "_threads.h"

typedef void (*rk_prepare)(void *context);
typedef void (*rk_work)(void *context, ptrdiff_t start, ptrdiff_t stop);

/* Below RK_WORTH_SHARING rows, starting the thread costs more than it saves. */
enum { RK_PIECE = 2048, RK_WORTH_SHARING = 40000 };

typedef struct {
    rk_work work;
    void *context;
    ptrdiff_t count;
    int pieces_taken;
} rk_job;

/* One thread works from the front and one from the back until they meet. A thread that starts late just
 * does less, and from loop to loop each finds much the same rows in its own cache. */
static void rk_take_pieces(rk_job *job, int from_back) {
    ptrdiff_t pieces = job->count / RK_PIECE;
    for (ptrdiff_t i = 0; rk_take_ticket(&job->pieces_taken) < pieces; i++) {
        ptrdiff_t piece = from_back ? pieces - 1 - i : i;
        job->work(job->context, piece * RK_PIECE, piece + 1 < pieces ? (piece + 1) * RK_PIECE : job->count);
    }
}

static RK_THREAD_RESULT rk_help(void *job) {
    rk_take_pieces((rk_job *)job, 0);
    return 0;
}

static inline void rk_share_loop(rk_prepare prepare, rk_work work, void *context, ptrdiff_t count, int allowed) {
    rk_job job = {work, context, count, 0};
    rk_thread helper;
    int shared = allowed && count >= RK_WORTH_SHARING && rk_start(&helper, rk_help, &job);
    if (prepare) prepare(context);
    if (shared) {
        rk_take_pieces(&job, 1);
        rk_join(helper);
    } else {
        work(context, 0, count);
    }
}

static inline void rk_wait_for(int *progress, int value) {
    while (rk_announced(progress) < value) rk_yield();
}

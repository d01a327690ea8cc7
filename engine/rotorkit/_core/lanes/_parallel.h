/* Shares a long loop with a second thread. The thread lives for one loop, so there is nothing to clean up
 * and nothing for fork() to break. If it cannot be started, the caller does all of it.
 * _parallel.pxd says what each function means. */
#include <stdlib.h>

#include "_threads.h"

typedef void (*rk_prepare)(void *context);
typedef void (*rk_work)(void *context, ptrdiff_t start, ptrdiff_t stop);

/* Below RK_WORTH_SHARING rows, starting the thread costs more than it saves. */
enum { RK_PIECE = 2048, RK_WORTH_SHARING = 40000 };

/* The caller waits for the helper's pieces and not for the helper, which on a busy machine may not even start
 * before all is done. So a job is on the heap, and the last of the two to leave frees it. */
typedef struct {
    rk_work work;
    void *context;
    ptrdiff_t count;
    int pieces_taken, pieces_helped, left;
} rk_job;

static inline void rk_wait_for(int *progress, int value) {
    while (rk_announced(progress) < value) rk_yield();
}

/* One thread works from the front and one from the back until they meet. A thread that starts late just
 * does less, and from loop to loop each finds much the same rows in its own cache. */
static int rk_take_pieces(rk_job *job, int from_back) {
    ptrdiff_t pieces = job->count / RK_PIECE;
    int done = 0;
    for (; rk_take_ticket(&job->pieces_taken) < pieces; done++) {
        ptrdiff_t piece = from_back ? pieces - 1 - done : done;
        job->work(job->context, piece * RK_PIECE, piece + 1 < pieces ? (piece + 1) * RK_PIECE : job->count);
    }
    return done;
}

static void rk_leave(rk_job *job) {
    if (rk_take_ticket(&job->left) == 1) free(job);
}

static RK_THREAD_RESULT rk_help(void *shared) {
    rk_job *job = (rk_job *)shared;
    rk_announce(&job->pieces_helped, rk_take_pieces(job, 0));
    rk_leave(job);
    return 0;
}

static inline rk_job *rk_start_job(rk_work work, void *context, ptrdiff_t count) {
    rk_job *job = (rk_job *)calloc(1, sizeof(rk_job));
    if (!job) return NULL;
    job->work = work;
    job->context = context;
    job->count = count;
    if (rk_start(rk_help, job)) return job;
    free(job);
    return NULL;
}

static inline void rk_share_loop(rk_prepare prepare, rk_work work, void *context, ptrdiff_t count, int allowed) {
    rk_job *job = allowed && count >= RK_WORTH_SHARING ? rk_start_job(work, context, count) : NULL;
    if (prepare) prepare(context);
    if (job) {
        rk_wait_for(&job->pieces_helped, (int)(count / RK_PIECE) - rk_take_pieces(job, 1));
        rk_leave(job);
    } else {
        work(context, 0, count);
    }
}

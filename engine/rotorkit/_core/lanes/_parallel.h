/* Shares a long loop with a second thread. The thread lives for one loop, so there is nothing to clean up
 * and nothing for fork() to break. Where there are no POSIX threads, the caller does all of it.
 * _parallel.pxd says what each function means. */
#include <stddef.h>

typedef void (*rk_prepare)(void *context);
typedef void (*rk_work)(void *context, ptrdiff_t start, ptrdiff_t stop);

/* Below RK_WORTH_SHARING rows, starting the thread costs more than it saves. */
enum { RK_PIECE = 2048, RK_WORTH_SHARING = 40000 };

#if defined(__GNUC__) && (defined(__unix__) || defined(__APPLE__))
#include <pthread.h>
#include <sched.h>

typedef struct {
    rk_work work;
    void *context;
    ptrdiff_t count, pieces_taken;
} rk_job;

/* One thread works from the front and one from the back until they meet. A thread that starts late just
 * does less, and from loop to loop each finds much the same rows in its own cache. */
static void rk_take_pieces(rk_job *job, int from_back) {
    ptrdiff_t pieces = job->count / RK_PIECE;
    for (ptrdiff_t i = 0; __atomic_fetch_add(&job->pieces_taken, 1, __ATOMIC_RELAXED) < pieces; i++) {
        ptrdiff_t piece = from_back ? pieces - 1 - i : i;
        job->work(job->context, piece * RK_PIECE, piece + 1 < pieces ? (piece + 1) * RK_PIECE : job->count);
    }
}

static void *rk_help(void *job) {
    rk_take_pieces((rk_job *)job, 0);
    return NULL;
}

static inline void rk_share_loop(rk_prepare prepare, rk_work work, void *context, ptrdiff_t count, int allowed) {
    rk_job job = {work, context, count, 0};
    pthread_t helper;
    int shared = allowed && count >= RK_WORTH_SHARING && pthread_create(&helper, NULL, rk_help, &job) == 0;
    if (prepare) prepare(context);
    if (shared) {
        rk_take_pieces(&job, 1);
        pthread_join(helper, NULL);
    } else {
        work(context, 0, count);
    }
}

static inline void rk_announce(int *progress, int value) { __atomic_store_n(progress, value, __ATOMIC_RELEASE); }

static inline void rk_wait_for(int *progress, int value) {
    while (__atomic_load_n(progress, __ATOMIC_ACQUIRE) < value) sched_yield();
}
#else
static inline void rk_share_loop(rk_prepare prepare, rk_work work, void *context, ptrdiff_t count, int allowed) {
    if (prepare) prepare(context);
    work(context, 0, count);
}
static inline void rk_announce(int *progress, int value) { *progress = value; }
static inline void rk_wait_for(int *progress, int value) {}
#endif

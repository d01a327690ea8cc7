/* Runs the threads and the processor check as they are compiled for Windows. Prints whether AVX2 runs. */
#define RK_WITH_AVX2_BUILD
#include <assert.h>
#include <stdio.h>

#include "_parallel.h"
#include "_processor.h"

enum { ROWS = 100003, ROUNDS = 100 };
static int prepared[ROWS], visits[ROWS], progress, helped;
static DWORD caller;

static void prepare(void *round) {
    for (int i = 0; i < ROWS; i++) {
        prepared[i] = *(int *)round;
        if (i % 1000 == 0) rk_announce(&progress, i);
    }
    rk_announce(&progress, ROWS);
    Sleep(1); /* so that the helper gets its turn on a busy machine */
}

static void work(void *round, ptrdiff_t start, ptrdiff_t stop) {
    rk_wait_for(&progress, (int)stop);
    for (ptrdiff_t i = start; i < stop; i++) visits[i] += prepared[i] == *(int *)round;
    if (GetCurrentThreadId() != caller) helped = 1;
}

int main(void) {
    caller = GetCurrentThreadId();
    for (int round = 1; round <= ROUNDS; round++) {
        int allowed = round > 2;
        progress = 0;
        rk_share_loop(prepare, work, &round, ROWS, allowed);
        assert(allowed || !helped);
        for (int i = 0; i < ROWS; i++) assert(visits[i] == round);
    }
    assert(helped);
    printf("%s", rk_runs_avx2() ? "True" : "False");
    return 0;
}

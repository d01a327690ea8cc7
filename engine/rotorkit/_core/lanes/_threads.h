/* The little that _parallel.h needs of a system: a thread that nobody joins, and counters that two threads share. */
#include <stddef.h>

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#define NOGDI
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <process.h>
#include <windows.h>
/* windows.h defines these two as nothing. */
#undef near
#undef far

#define RK_THREAD_RESULT unsigned __stdcall

static inline int rk_start(unsigned(__stdcall *run)(void *), void *argument) {
    HANDLE thread = (HANDLE)_beginthreadex(NULL, 0, run, argument, 0, NULL);
    if (thread) CloseHandle(thread);
    return thread != NULL;
}
static inline void rk_yield(void) { SwitchToThread(); }
static inline int rk_take_ticket(int *counter) { return InterlockedIncrement((volatile LONG *)counter) - 1; }
static inline void rk_announce(int *counter, int value) { InterlockedExchange((volatile LONG *)counter, value); }
static inline int rk_announced(int *counter) { return InterlockedCompareExchange((volatile LONG *)counter, 0, 0); }

#elif defined(__GNUC__) && (defined(__unix__) || defined(__APPLE__))
#include <pthread.h>
#include <sched.h>

#define RK_THREAD_RESULT void *

static inline int rk_start(void *(*run)(void *), void *argument) {
    pthread_attr_t detached;
    pthread_t thread;
    int started;
    if (pthread_attr_init(&detached) != 0) return 0;
    pthread_attr_setdetachstate(&detached, PTHREAD_CREATE_DETACHED);
    started = pthread_create(&thread, &detached, run, argument) == 0;
    pthread_attr_destroy(&detached);
    return started;
}
static inline void rk_yield(void) { sched_yield(); }
static inline int rk_take_ticket(int *counter) { return __atomic_fetch_add(counter, 1, __ATOMIC_ACQ_REL); }
static inline void rk_announce(int *counter, int value) { __atomic_store_n(counter, value, __ATOMIC_RELEASE); }
static inline int rk_announced(int *counter) { return __atomic_load_n(counter, __ATOMIC_ACQUIRE); }

#else
/* No thread ever starts. */
#define RK_THREAD_RESULT int

static inline int rk_start(int (*run)(void *), void *argument) { return 0; }
static inline void rk_yield(void) {}
static inline int rk_take_ticket(int *counter) { return (*counter)++; }
static inline void rk_announce(int *counter, int value) { *counter = value; }
static inline int rk_announced(int *counter) { return *counter; }
#endif

/* All that the kernel asks of an operating system: threads, pages, and reads and writes at an
 * offset. Where Python.h is needed it must come first. */
#ifndef SYSTEM_H
#define SYSTEM_H

#include <errno.h>
#include <stddef.h>
#include <stdint.h>

enum { THREAD_STACK = 512 << 10 };

#ifdef _WIN32

#if !defined(__clang__) || !defined(_WIN64)
#error "On Windows the kernel needs 64-bit clang: MSVC lacks its vectors, and GCC misaligns them"
#endif
#ifndef _UCRT
#error "The kernel must share Python's C library, the UCRT, whose descriptors it is given"
#endif

#define WIN32_LEAN_AND_MEAN
#define NOGDI
#define NOUSER
#include <io.h>
#include <process.h>
#include <windows.h>

typedef HANDLE Thread;
typedef unsigned ThreadResult;

/* Returns 0 if it cannot. */
static inline int thread_start(Thread *thread, ThreadResult (*run)(void *), void *argument) {
    *thread = (HANDLE)_beginthreadex(NULL, THREAD_STACK, run, argument, 0, NULL);
    return *thread != NULL;
}

static inline void thread_join(Thread thread) {
    WaitForSingleObject(thread, INFINITE);
    CloseHandle(thread);
}

static inline void thread_yield(void) { SwitchToThread(); }

static inline void thread_nap(void) { Sleep(1); }

/* Returns the count of bytes, which may fall short, or -1 with errno set. */
static inline ptrdiff_t transfer_at(int file, void *bytes, size_t size, uint64_t at, int writing) {
    const HANDLE handle = (HANDLE)_get_osfhandle(file);
    OVERLAPPED place = {.Offset = (DWORD)at, .OffsetHigh = (DWORD)(at >> 32)};
    DWORD done, wanted = size < 1 << 30 ? (DWORD)size : 1 << 30;
    if (writing ? WriteFile(handle, bytes, wanted, &done, &place)
                : ReadFile(handle, bytes, wanted, &done, &place))
        return done;
    const DWORD error = GetLastError();
    errno = error == ERROR_DISK_FULL || error == ERROR_HANDLE_DISK_FULL ? ENOSPC : EIO;
    return -1;
}

/* Addresses for `pages_map`, which returns 0 if it cannot. They take no memory until then. */
static inline char *pages_region(size_t bytes) {
    return VirtualAlloc(NULL, bytes, MEM_RESERVE, PAGE_READWRITE);
}

static inline int pages_map(char *start, size_t bytes) {
    return VirtualAlloc(start, bytes, MEM_COMMIT, PAGE_READWRITE) != NULL;
}

static inline void pages_unmap(char *start, size_t bytes) {
    VirtualFree(start, bytes, MEM_DECOMMIT);
}

#define around_fork(before, after)

#else

#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

typedef pthread_t Thread;
typedef void *ThreadResult;

static inline int thread_start(Thread *thread, ThreadResult (*run)(void *), void *argument) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes))
        return 0;
    pthread_attr_setstacksize(&attributes, THREAD_STACK);
    const int started = !pthread_create(thread, &attributes, run, argument);
    pthread_attr_destroy(&attributes);
    return started;
}

static inline void thread_join(Thread thread) { pthread_join(thread, NULL); }

static inline void thread_yield(void) { sched_yield(); }

static inline void thread_nap(void) { nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL); }

static inline ptrdiff_t transfer_at(int file, void *bytes, size_t size, uint64_t at, int writing) {
    return writing ? pwrite(file, bytes, size, (off_t)at) : pread(file, bytes, size, (off_t)at);
}

/* A reservation would count against `ulimit -v`. So we go far from where libraries are: below
 * them if the system fills addresses from the top, as Linux does, and else above, as on macOS. */
static inline char *pages_region(size_t bytes) {
    const uintptr_t libraries = (uintptr_t)pages_region / bytes;
    return (char *)((libraries >= 8 ? libraries / 2 : 64) * bytes);
}

static inline void pages_unmap(char *start, size_t bytes) { munmap(start, bytes); }

/* Without MAP_FIXED, so another's pages are never replaced. */
static inline int pages_map(char *start, size_t bytes) {
    char *found = mmap(start, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (found != start && found != MAP_FAILED)
        pages_unmap(found, bytes);
    return found == start;
}

#define around_fork(before, after) pthread_atfork(before, after, after)

#endif

/* Only Linux gives them for the asking. */
static inline void ask_for_huge_pages(void *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
    madvise(start, bytes, MADV_HUGEPAGE);
#else
    (void)start, (void)bytes;
#endif
}

#endif

/* What differs between Linux, macOS and Windows. Python's share is in _runtime/system.py. */
#ifndef JF_SYSTEM_H
#define JF_SYSTEM_H

#include <stddef.h>

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#else
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif

/* The seconds on a clock that never goes back. */
static inline double jf_clock(void)
{
#ifdef _WIN32
    LARGE_INTEGER ticks, frequency;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&frequency);
    return (double)ticks.QuadPart / (double)frequency.QuadPart;
#else
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
#endif
}

/* Whether the process has a limit at which allocations fail, as from `ulimit -v` or a job object. */
static inline int jf_is_capped(void)
{
#ifdef _WIN32
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION job;
    DWORD caps = JOB_OBJECT_LIMIT_PROCESS_MEMORY | JOB_OBJECT_LIMIT_JOB_MEMORY;
    return QueryInformationJobObject(NULL, JobObjectExtendedLimitInformation, &job, sizeof job, NULL)
           && (job.BasicLimitInformation.LimitFlags & caps);
#else
    struct rlimit addresses, data;
    getrlimit(RLIMIT_AS, &addresses);
    getrlimit(RLIMIT_DATA, &data);
    return addresses.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY;
#endif
}

/* glibc gives further heaps to threads, and moves a thread to one after a failed malloc. Such a heap
   grows by 64 MiB at a time, and once a cap forbids that, every small block takes a whole page. No
   estimate of ours would hold then. So under a cap we ask glibc to start no more heaps. */
static inline void jf_keep_one_heap(void)
{
#ifdef __GLIBC__
    static int has_asked;
    if (!has_asked)
        has_asked = mallopt(M_ARENA_MAX, 1);
#endif
}

/* Whether a malloc is likely to fail: there are no new addresses for it, and little has been freed.
   Heaps that were started before the cap remain, so we must not find that out by trying. */
static inline int jf_malloc_would_fail(size_t size)
{
#ifdef __GLIBC__
    void *fresh = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (fresh != MAP_FAILED) {
        munmap(fresh, size);
        return 0;
    }
    /* mallinfo2 would tie the wheels to a recent glibc. This count wraps at 4 GiB, which at worst
       refuses a step that would have fitted. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    size_t freed = (unsigned)mallinfo().fordblks;
#pragma GCC diagnostic pop
    return freed / 2 < size; /* it lies in pieces */
#else
    return 0;
#endif
}

/* Fresh memory costs a fault for each page, so large blocks ask for large pages. */
static inline void jf_advise_large_pages(void *memory, size_t size)
{
#ifdef MADV_HUGEPAGE
    if (size >= 1 << 22)
        madvise((void *)(((size_t)memory + 4095) & ~(size_t)4095), size - 4096, MADV_HUGEPAGE);
#endif
}

#endif

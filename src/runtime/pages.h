/* Fresh memory costs a fault for each page, so large blocks ask for large pages. */
#ifndef JF_PAGES_H
#define JF_PAGES_H

#include <stddef.h>
#include <sys/mman.h>

static inline void jf_advise_large_pages(void *memory, size_t size)
{
#ifdef MADV_HUGEPAGE
    if (size >= 1 << 22)
        madvise((void *)(((size_t)memory + 4095) & ~(size_t)4095), size - 4096, MADV_HUGEPAGE);
#endif
}

#endif

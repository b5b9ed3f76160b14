#include "html/prose.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "html/text.h"

#define SMALL_PAGE (256 * KIB)
#define HUGE_PAGE (4 * MIB)

void prose_start(struct prose *prose, size_t page_length)
{
    /* A NUL can become three bytes, and a run takes at least a tag. The room that a page does not
     * use is never touched, so it takes no memory. */
    size_t runs = MAX(page_length, SMALL_PAGE) / 2;

    if (runs > prose->run_capacity || prose->run_capacity > HUGE_PAGE / 2) {
        prose_free(prose);
        prose->run_capacity = runs;
        prose->runs = mem_alloc(runs * sizeof *prose->runs);
        prose->text.capacity = 6 * runs + 2 * PROSE_SLACK;
        prose->text.ptr = mem_alloc(prose->text.capacity);
    }
    prose->text.len = prose->run_count = 0;
    prose->context = UINT32_MAX;
}

void prose_free(struct prose *prose)
{
    buf_free(&prose->text);
    free(prose->runs);
    *prose = (struct prose){0};
}

/* From the last run backwards, since callers ask about what has just been read. */
uint32_t prose_context(const struct prose *prose, uint32_t start, uint32_t end)
{
    uint32_t context = 0;

    for (size_t run = prose->run_count; run-- > 0 && end > start;) {
        if (prose->runs[run].start < end) {
            context |= prose->runs[run].context;
            end = prose->runs[run].start;
        }
    }
    return context;
}

struct str prose_collapsed(struct str view, struct arena *arena)
{
#ifdef __SSE2__
    /* Most anchors are a few words with single spaces. The prose's slack allows the whole read. */
    if (view.len <= 32) {
        uint64_t spaces = 0, controls = 0, within = (UINT64_C(1) << view.len) - 1;

        for (unsigned at = 0; at < 32; at += 16) {
            __m128i bytes = _mm_loadu_si128((const __m128i *)(view.ptr + at));
            __m128i low = _mm_min_epu8(bytes, _mm_set1_epi8(' ' - 1));

            spaces |= (uint64_t)_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(' '))) << at;
            controls |= (uint64_t)_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, low)) << at;
        }
        if (!((controls | (spaces & ((spaces | ~within) >> 1 | 1))) & within))
            return view;
    }
#endif
    return html_collapsed(view, arena);
}

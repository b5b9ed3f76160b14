/* UTF-8 validation for whole pages, without a branch for each character, so that Russian or
 * Chinese is fast too. The compiler makes SSE2, NEON or plain code of the vector type. */
#include "base/utf8.h"
#include "html/charset.h"

#define BLOCK 64
#define LOOK_BACK 3

typedef uint8_t lanes __attribute__((vector_size(16)));

static inline lanes load(const char *bytes)
{
    lanes loaded;

    memcpy(&loaded, bytes, sizeof loaded);
    return loaded;
}

static inline bool has_top_bit(lanes bytes)
{
    uint64_t halves[2];

    memcpy(halves, &bytes, sizeof halves);
    return (halves[0] | halves[1]) & UINT64_C(0x8080808080808080);
}

/* The top bit of each byte that is wrong, given the three before it. */
static inline lanes find_faults(const char *bytes)
{
    lanes byte = load(bytes), previous = load(bytes - 1);
    lanes must_continue =
        (lanes)((previous >= 0xC0) | (load(bytes - 2) >= 0xE0) | (load(bytes - 3) >= 0xF0));
    lanes overlong = (lanes)(((byte & 0xFE) == 0xC0) | ((previous == 0xE0) & (byte <= 0x9F)) |
                             ((previous == 0xF0) & (byte <= 0x8F)));
    lanes no_character = (lanes)((byte >= 0xF5) | ((previous == 0xED) & (byte >= 0xA0)) |
                                 ((previous == 0xF4) & (byte >= 0x90)));

    return (must_continue ^ (lanes)((byte & 0xC0) == 0x80)) | overlong | no_character;
}

static inline bool block_is_valid(const char *block)
{
    lanes faults = {0};

    if (!has_top_bit(load(block - LOOK_BACK) | load(block) | load(block + 16) | load(block + 32) |
                     load(block + 48)))
        return true;
    for (size_t at = 0; at < BLOCK; at += sizeof faults)
        faults |= find_faults(block + at);
    return !has_top_bit(faults);
}

bool charset_is_utf8(struct str bytes)
{
    if (bytes.len < BLOCK)
        return utf8_is_valid(bytes);

    /* The first and last blocks are copied between zeroes, which no sequence may run into. */
    char first[LOOK_BACK + BLOCK] = {0}, last[LOOK_BACK + BLOCK] = {0};
    size_t end = bytes.len - bytes.len % BLOCK;

    memcpy(first + LOOK_BACK, bytes.ptr, BLOCK);
    memcpy(last, bytes.ptr + end - LOOK_BACK, LOOK_BACK + bytes.len % BLOCK);
    for (size_t at = BLOCK; at < end; at += BLOCK)
        if (!block_is_valid(bytes.ptr + at))
            return false;
    return block_is_valid(first + LOOK_BACK) && block_is_valid(last + LOOK_BACK);
}

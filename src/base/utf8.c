#include "base/utf8.h"

uint32_t utf8_next(struct str *rest)
{
    const uint8_t *bytes = (const uint8_t *)rest->ptr;
    uint8_t lead = bytes[0];

    if (lead < 0xC2 || lead > 0xF4) {
        *rest = str_skip(*rest, 1);
        return lead < 0x80 ? lead : UTF8_INVALID;
    }

    size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4, used = 1;
    uint32_t code_point = lead & (0x7Fu >> length);
    /* The second byte's range rules out overlong forms, surrogates and values past U+10FFFF. */
    uint8_t low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    uint8_t high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;

    for (; used < length && used < rest->len && bytes[used] >= low && bytes[used] <= high; used++) {
        code_point = code_point << 6 | (bytes[used] & 0x3Fu);
        low = 0x80;
        high = 0xBF;
    }
    *rest = str_skip(*rest, used);
    return used == length ? code_point : UTF8_INVALID;
}

void utf8_add(struct buf *out, uint32_t code_point)
{
    static const uint8_t leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    int trailing = (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);

    buf_add_byte(out, (char)(leads[trailing] | code_point >> (6 * trailing)));
    while (trailing-- > 0)
        buf_add_byte(out, (char)(0x80 | (code_point >> (6 * trailing) & 0x3F)));
}

static bool next_32_are_ascii(const char *bytes)
{
    uint64_t words[4];

    memcpy(words, bytes, sizeof words);
    return ((words[0] | words[1] | words[2] | words[3]) & UINT64_C(0x8080808080808080)) == 0;
}

size_t utf8_valid_prefix(struct str s)
{
    size_t at = 0;

    while (at < s.len) {
        while (s.len - at >= 32 && next_32_are_ascii(s.ptr + at))
            at += 32;
        while (at < s.len && (uint8_t)s.ptr[at] < 0x80)
            at++;

        struct str rest = str_skip(s, at);

        if (rest.len == 0 || utf8_next(&rest) == UTF8_INVALID)
            break;
        at = s.len - rest.len;
    }
    return at;
}

struct str utf8_head(struct str s, size_t max_bytes)
{
    if (s.len <= max_bytes)
        return s;
    while (max_bytes > 0 && ((uint8_t)s.ptr[max_bytes] & 0xC0) == 0x80)
        max_bytes--;
    return str_head(s, max_bytes);
}

void utf8_add_repaired(struct buf *out, struct str s)
{
    while (s.len) {
        size_t valid = utf8_valid_prefix(s);

        buf_add(out, str_head(s, valid));
        s = str_skip(s, valid);
        if (s.len) {
            utf8_next(&s);
            utf8_add(out, UTF8_REPLACEMENT);
        }
    }
}

static bool steers_terminal(uint32_t c)
{
    return c < 0x20 || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) ||
           (c >= 0x2066 && c <= 0x2069);
}

void utf8_add_printable(struct buf *out, struct str s)
{
    while (s.len) {
        uint32_t c = utf8_next(&s);

        if (c < 0x80 && ascii_is_space((char)c))
            c = ' ';
        utf8_add(out, c == UTF8_INVALID || steers_terminal(c) ? UTF8_REPLACEMENT : c);
    }
}

#include "checks/fold.h"

#include <utf8proc.h>

#include "base/utf8.h"

void fold_case(struct str text, struct buf *out)
{
    while (text.len) {
        char *to = buf_reserve(out, text.len);
        size_t ascii = 0;

        for (; ascii < text.len && (uint8_t)text.ptr[ascii] < 0x80; ascii++)
            to[ascii] = ascii_lower(text.ptr[ascii]);
        out->len += ascii;
        text = str_skip(text, ascii);
        if (text.len == 0)
            break;

        uint32_t c = utf8_next(&text);

        /* By way of upper case, so that both forms of the Greek sigma meet. */
        utf8_add(out, c == UTF8_INVALID ? UTF8_REPLACEMENT
                                        : (uint32_t)utf8proc_tolower(utf8proc_toupper((int32_t)c)));
    }
}

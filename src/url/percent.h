/* The URL standard's classes of bytes, and percent-encoding by them. Private to this module. */
#pragma once

#include "base/buf.h"

enum byte_class {
    /* The byte is percent-encoded in that part of a URL. */
    ESCAPE_FRAGMENT = 1 << 0,
    ESCAPE_QUERY = 1 << 1,
    ESCAPE_PATH = 1 << 2,
    ESCAPE_USERINFO = 1 << 3,
    /* The parser has a step for the byte. */
    BYTE_IGNORED = 1 << 4, /* tab and line ends */
    BYTE_BACKSLASH = 1 << 5,
    BYTE_PERCENT = 1 << 6,
    BYTE_COLON = 1 << 7,
    BYTE_QUESTION = 1 << 8,
    BYTE_HASH = 1 << 9,
    BYTE_AT = 1 << 10,
    BYTE_NOT_IN_HOST = 1 << 11,
    BYTE_UPPER_CASE = 1 << 12,
    BYTE_NOT_ASCII = 1 << 13,
};

extern const uint16_t url_byte_classes[256];

static inline unsigned classes_of_byte(char byte)
{
    return url_byte_classes[(uint8_t)byte];
}

/* The union over all bytes. One such pass tells the parser which steps it can leave out. */
static inline unsigned classes_of_text(struct str text)
{
    unsigned classes = 0;
    size_t i = 0;

    for (; i + 4 <= text.len; i += 4)
        classes |= classes_of_byte(text.ptr[i]) | classes_of_byte(text.ptr[i + 1]) |
                   classes_of_byte(text.ptr[i + 2]) | classes_of_byte(text.ptr[i + 3]);
    for (; i < text.len; i++)
        classes |= classes_of_byte(text.ptr[i]);
    return classes;
}

/* Appends the text with the bytes of one ESCAPE_ class encoded. */
void url_percent_encode(struct str text, enum byte_class escaped, struct buf *out);

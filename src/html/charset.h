/* Finds a page's character encoding as a browser does, and converts the page to UTF-8. */
#pragma once

#include "base/buf.h"

/* An encoding of the WHATWG Encoding standard. There is one of each, so pointers compare. */
struct charset;

/* NULL for an unknown label. */
const struct charset *charset_find(struct str label);

/* The standard's name, such as "UTF-8" or "windows-1252". */
const char *charset_name(const struct charset *charset);

/* Takes a byte order mark off the bytes and returns its encoding; or NULL. */
const struct charset *charset_take_bom(struct str *bytes);

uint32_t charset_windows_1252(uint8_t byte);

/* utf8_is_valid(), but faster on long text. */
bool charset_is_utf8(struct str bytes);

enum charset_source {
    CHARSET_FROM_BOM,
    CHARSET_FROM_HEADER,
    CHARSET_FROM_META,   /* in the first 1024 bytes, or later in the head */
    CHARSET_FROM_PROLOG, /* <?xml encoding="..."?> */
    CHARSET_GUESSED,     /* UTF-8 if the bytes are valid as that, else windows-1252 */
};

struct decoded_page {
    struct str text; /* valid UTF-8 without a BOM: a view of the body, or of `storage` */
    const struct charset *used;
    enum charset_source source;
    const struct charset *header, *meta; /* what each names; NULL if none, or an unknown label */
    bool meta_is_late;                   /* it does not end within the first 1024 bytes */
    size_t first_invalid; /* the offset in the body of the first bad sequence, or STR_NOT_FOUND */
};

enum charset_option {
    CHARSET_TRUNCATED = 1, /* the body was cut short, so a last partial sequence is no fault */
    CHARSET_XHTML = 2,     /* the prolog outranks meta, and the default is UTF-8 */
};

/* `content_type` is the header's whole value, or absent. Overwrites `storage` if it needs it. A
 * bad sequence becomes U+FFFD. */
void charset_decode_page(struct str body, struct str content_type, unsigned options,
                         struct buf *storage, struct decoded_page *out);

/* Appends any bytes as UTF-8. Returns the offset of the first bad sequence, or STR_NOT_FOUND. */
size_t charset_convert(const struct charset *charset, struct str bytes, bool truncated,
                       struct buf *out);

/* A browser sends the query of a link in its page's encoding. Returns `href` itself, or a view of
 * the overwritten `storage` in which the query's non-ASCII characters are percent-encoded so. */
struct str charset_encode_query(const struct charset *charset, struct str href,
                                struct buf *storage);

#include "robots/path.h"

#include "url/url.h"

/* Its escape means the same. Browsers escape the apostrophe in a query, so it counts too. */
static bool is_unreserved(char c)
{
    return ascii_is_alpha(c) || ascii_is_digit(c) || c == '-' || c == '.' || c == '_' || c == '~' ||
           c == '\'';
}

/* Its escape means something else. */
static bool is_delimiter(char c)
{
    return c == '/' || (c && strchr("?&=:@!()+,;[]", c));
}

static void normalise(struct str rest, bool wildcards, struct buf *out)
{
    while (rest.len) {
        char written = rest.ptr[0], meant = url_percent_next(&rest);
        bool special = written == '*' || (written == '$' && rest.len == 0);

        if (is_unreserved(meant) || is_delimiter(written) || (wildcards && special))
            buf_add_byte(out, meant);
        else
            buf_printf(out, "%%%02X", (uint8_t)meant);
    }
}

void robots_normalise_pattern(struct str pattern, struct buf *out)
{
    normalise(pattern, true, out);
}

void robots_normalise_target(struct str target, struct buf *out)
{
    normalise(target, false, out);
}

bool robots_target_is_normal(struct str target)
{
    for (size_t i = 0; i < target.len; i++)
        if (!is_unreserved(target.ptr[i]) && !is_delimiter(target.ptr[i]))
            return false;
    return true;
}

/* Taking the first occurrence of each literal piece leaves the most room for the later ones. */
bool robots_pattern_matches(struct str pattern, struct str target)
{
    bool anchored = str_ends(pattern, STR("$"));

    pattern.len -= anchored;
    struct str piece = str_head(pattern, str_find_byte(pattern, '*'));
    if (!str_starts(target, piece))
        return false;
    target = str_skip(target, piece.len);
    while (piece.len < pattern.len) {
        pattern = str_skip(pattern, piece.len + 1);
        piece = str_head(pattern, str_find_byte(pattern, '*'));
        if (anchored && piece.len == pattern.len)
            return str_ends(target, piece);
        size_t found = piece.len ? str_find(target, piece) : 0;
        if (found == STR_NOT_FOUND)
            return false;
        target = str_skip(target, found + piece.len);
    }
    return !anchored || target.len == 0;
}

#include "sitemap/ampersands.h"

static bool just_read(const struct ampersands *state, struct str text)
{
    for (size_t i = 0; i < text.len; i++)
        if ((char)(state->recent >> 8 * i) != text.ptr[text.len - 1 - i])
            return false;
    return true;
}

static void advance(struct ampersands *state, char c)
{
    state->recent = state->recent << 8 | (uint8_t)c;
    state->line_ends += c == '\n';
    if (state->place != AMPERSANDS_IN_TEXT) {
        if (just_read(state, state->place == AMPERSANDS_IN_CDATA ? STR("]]>") : STR("-->")))
            state->place = AMPERSANDS_IN_TEXT;
    } else if (c == '[' && just_read(state, STR("![CDATA["))) {
        state->place = AMPERSANDS_IN_CDATA;
    } else if (c == '-' && just_read(state, STR("<!--"))) {
        state->place = AMPERSANDS_IN_COMMENT;
    }
}

static void release(struct ampersands *state, bool is_reference, struct buf *out)
{
    if (!is_reference && !state->first_bare_line)
        state->first_bare_line = state->line_ends + 1;
    buf_add_cstr(out, is_reference ? "&" : "&amp;");
    buf_add(out, (struct str){state->held + 1, state->held_length - 1});
    state->held_length = 0;
}

void ampersands_escape(struct ampersands *state, struct str bytes, struct buf *out)
{
    for (size_t i = 0; i < bytes.len; advance(state, bytes.ptr[i++])) {
        char c = bytes.ptr[i];

        if (state->held_length && (state->held_length == sizeof state->held ||
                                   !(ascii_is_alpha(c) || ascii_is_digit(c) || c == '#')))
            release(state, c == ';' && state->held_length > 1, out);
        if (state->held_length || (c == '&' && state->place == AMPERSANDS_IN_TEXT))
            state->held[state->held_length++] = c;
        else
            buf_add_byte(out, c);
    }
}

#include "url/url.h"

/* Whether a query parameter's name is the wanted one, in which a final * matches any ending. Both
 * are compared decoded, so "filter[size]" also names "filter%5Bsize%5D". */
static bool name_matches(struct str name, struct str wanted)
{
    while (wanted.len) {
        if (str_equal(wanted, STR("*")))
            return true;
        if (name.len == 0 || url_percent_next(&name) != url_percent_next(&wanted))
            return false;
    }
    return name.len == 0;
}

static bool is_listed(struct str parameter, char *const *names, size_t count)
{
    struct str name = str_head(parameter, str_find_byte(parameter, '='));

    for (size_t i = 0; i < count; i++)
        if (name_matches(name, str_from(names[i])))
            return true;
    return false;
}

struct str url_without_params(const struct url *url, char *const *names, size_t count,
                              struct buf *out)
{
    struct str rest = url->query, parameter;
    bool dropped = false;

    if (count == 0 || rest.len == 0)
        return url->href;
    size_t path_end = url->origin.len + url->path.len;
    out->len = 0;
    buf_add(out, str_head(url->href, path_end));
    while (str_split(&rest, '&', &parameter)) {
        if (is_listed(parameter, names, count)) {
            dropped = true;
        } else {
            buf_add_byte(out, out->len == path_end ? '?' : '&');
            buf_add(out, parameter);
        }
    }
    if (out->len == path_end + 1)
        out->len = path_end;
    return dropped ? (struct str){buf_cstr(out), out->len} : url->href;
}

#include "simulate/hosts.h"

#include "base/file.h"
#include "base/idmap.h"
#include "base/log.h"
#include "base/utf8.h"
#include "ring/ring.h"
#include "url/url.h"

#define MAX_LINES_REPORTED 10
#define MAX_BYTES_QUOTED 80

struct reader {
    struct host_list *list;
    bool by_domain;
    struct buf text, storage;
};

static bool add_host(struct reader *r, struct str line)
{
    struct url url;

    r->text.len = 0;
    if (str_find(line, STR("://")) == STR_NOT_FOUND)
        buf_add_cstr(&r->text, "http://");
    buf_add(&r->text, line);
    /* The URL parser would join the columns of a table into one name. */
    if (str_find_byte(line, '\t') != STR_NOT_FOUND ||
        url_parse(buf_str(&r->text), NULL, &r->storage, &url) != URL_OK ||
        str_find_byte(url.host, ',') != STR_NOT_FOUND)
        return false;
    struct str key = r->by_domain ? url_registrable_domain(url_hostname(&url)) : url_hostname(&url);
    r->text.len = 0;
    utf8_add_printable(&r->text, line);
    const char *text = arena_copy(&r->list->strings, buf_str(&r->text)).ptr;
    VEC_PUSH(r->list->hosts, (struct listed_host){text, ring_position(key)});
    return true;
}

static struct str take_line(struct str *rest)
{
    const char *start = rest->ptr;
    struct str line = {start, strcspn(start, "\r\n")};

    *rest = str_skip(*rest, line.len + (strncmp(start + line.len, "\r\n", 2) == 0 ? 2 : 1));
    line = str_trim(line);
    if (line.len >= 2 && str_starts(line, STR("\"")) && str_ends(line, STR("\"")))
        return (struct str){line.ptr + 1, line.len - 2};
    return line;
}

/* `rest` is NUL-terminated. */
static void add_lines(struct reader *r, struct str rest)
{
    struct str mark = STR("\xEF\xBB\xBF");

    if (str_starts(rest, mark))
        rest = str_skip(rest, mark.len);
    for (size_t number = 1; rest.len; number++) {
        struct str line = take_line(&rest);

        if (line.len == 0 || line.ptr[0] == '#' || add_host(r, line))
            continue;
        if (++r->list->bad_lines <= MAX_LINES_REPORTED)
            log_line("line %zu is not a hostname or an http or https URL: %.*s", number,
                     STR_ARG(str_head(line, MAX_BYTES_QUOTED)));
    }
    if (r->list->bad_lines > MAX_LINES_REPORTED)
        log_line("and %zu more such lines", r->list->bad_lines - MAX_LINES_REPORTED);
}

bool host_list_read(struct host_list *list, const char *path, bool by_domain, struct error *error)
{
    struct reader reader = {.list = list, .by_domain = by_domain};
    struct buf file = {0};
    bool ok = file_read(path, HOST_LIST_MAX_BYTES, &file, error);

    if (ok && strlen(buf_cstr(&file)) != file.len)
        ok = ERROR_USAGE(error, "the list of hosts is UTF-16 or binary; save it as UTF-8 text");
    if (ok)
        add_lines(&reader, buf_str(&file));
    buf_free(&file);
    buf_free(&reader.text);
    buf_free(&reader.storage);
    return ok;
}

void host_list_generate(struct host_list *list, size_t count)
{
    for (size_t i = 1; i <= count; i++) {
        struct str name = arena_printf(&list->strings, "site%zu.test", i);

        VEC_PUSH(list->hosts, (struct listed_host){name.ptr, ring_position(name)});
    }
}

void host_list_drop_repeats(struct host_list *list)
{
    struct idmap seen = {0};
    size_t kept = 0;

    VEC_FOREACH (host, list->hosts) {
        if (idmap_get(&seen, host->position))
            continue;
        idmap_set(&seen, host->position, 1);
        list->hosts.items[kept++] = *host;
    }
    list->hosts.count = kept;
    idmap_free(&seen);
}

void host_list_free(struct host_list *list)
{
    VEC_FREE(list->hosts);
    arena_free(&list->strings);
}

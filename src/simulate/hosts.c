#include "simulate/hosts.h"

#include "base/idmap.h"
#include "base/log.h"
#include "base/utf8.h"
#include "ring/ring.h"
#include "textfile/textfile.h"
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

static struct str unquoted(struct str line)
{
    struct str inside = line, closing = textfile_take_quote(&inside);

    return closing.ptr && str_ends(inside, closing) ? str_head(inside, inside.len - closing.len)
                                                    : line;
}

static void add_lines(struct reader *r, struct str rest)
{
    struct str line;

    for (size_t number = 1; str_split(&rest, '\n', &line); number++) {
        line = unquoted(textfile_trim(line));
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
    struct textfile file = {0};
    bool ok = textfile_read(path, HOST_LIST_MAX_BYTES, &file, error);

    if (ok)
        add_lines(&reader, buf_str(&file.text));
    textfile_free(&file);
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

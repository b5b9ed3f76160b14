/* The input is a base URL, a line end and a reference. */
#include "fuzz/fuzz.h"
#include "scope/address.h"
#include "url/url.h"

static bool same_part(struct str a, struct str b)
{
    return a.ptr && b.ptr ? str_equal(a, b) : a.ptr == b.ptr;
}

static void check_same(const struct url *a, const struct url *b)
{
    INVARIANT(same_part(a->href, b->href) && same_part(a->origin, b->origin));
    INVARIANT(same_part(a->host, b->host) && same_part(a->path, b->path));
    INVARIANT(same_part(a->query, b->query) && a->port == b->port && a->https == b->https);
    INVARIANT(a->default_port == b->default_port && a->host_is_address == b->host_is_address);
}

static void check(const struct url *url)
{
    char *names[] = {"a", "utm_*"};
    struct buf storage = {0};
    struct sockaddr_storage address;
    struct url again;

    for (size_t i = 0; i < url->href.len; i++)
        INVARIANT(url->href.ptr[i] > ' ' && url->href.ptr[i] <= '~');
    INVARIANT(url_split(url->href, &again));
    check_same(url, &again);
    INVARIANT(url_parse(url->href, NULL, &storage, &again) == URL_OK);
    check_same(url, &again);
    INVARIANT(url->host_is_address == address_from_host(url->host, &address));
    INVARIANT(str_ends(url_hostname(url), url_registrable_domain(url_hostname(url))));
    INVARIANT(url_split(url_without_params(url, names, COUNT_OF(names), &storage), &again));
    buf_free(&storage);
}

void fuzz_one(struct str input)
{
    struct str first = str_head(input, str_find_byte(input, '\n'));
    struct buf base_storage = {0}, storage = {0};
    struct url base, url;

    if (url_split(input, &url))
        INVARIANT(str_starts(url.path, STR("/")));
    bool has_base = url_parse(first, NULL, &base_storage, &base) == URL_OK;
    if (has_base)
        check(&base);
    if (url_parse(str_skip(input, first.len), has_base ? &base : NULL, &storage, &url) == URL_OK)
        check(&url);
    buf_free(&base_storage);
    buf_free(&storage);
}

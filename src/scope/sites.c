#include "scope/sites.h"

#include "base/hash.h"

/* Outside the range of ports, since 0 is one. */
#define DEFAULT_PORT_KEY (UINT16_MAX + 1)

struct str hostname_without_www(struct str hostname)
{
    struct str www = STR("www.");

    return hostname.len > www.len && str_starts(hostname, www) ? str_skip(hostname, www.len)
                                                               : hostname;
}

void site_name_of(const struct url *url, struct buf *out)
{
    buf_add(out, hostname_without_www(url_hostname(url)));
    if (!url->default_port)
        buf_printf(out, ":%u", url->port);
}

/* The port seeds the hash, so that a look-up need not spell the name out. */
static uint64_t key_of_name(struct str name)
{
    const char *colon = name.len ? memrchr(name.ptr, ':', name.len) : NULL;
    size_t length = colon ? (size_t)(colon - name.ptr) : name.len;
    uint64_t port;

    if (colon && str_to_uint(str_skip(name, length + 1), &port))
        return hash_str(port, str_head(name, length));
    return hash_str(DEFAULT_PORT_KEY, name);
}

uint32_t sites_add(struct sites *sites, struct str name)
{
    uint64_t key = key_of_name(name);
    uint32_t id = idmap_get(&sites->by_name, key);

    if (id)
        return id;
    VEC_PUSH(sites->all, (struct site){.name = str_dup(name)});
    id = (uint32_t)sites->all.count;
    idmap_set(&sites->by_name, key, id);
    return id;
}

/* The name is compared too: the hash is not secret, and a site gets credentials. */
static uint32_t find_exactly(const struct sites *sites, struct str hostname, uint64_t port)
{
    uint32_t id = idmap_get(&sites->by_name, hash_str(port, hostname));

    if (!id)
        return 0;
    const char *name = sites_get(sites, id)->name;
    char after = port == DEFAULT_PORT_KEY ? '\0' : ':';
    return strncmp(name, hostname.ptr, hostname.len) == 0 && name[hostname.len] == after ? id : 0;
}

uint32_t sites_find(const struct sites *sites, const struct url *url)
{
    struct str hostname = hostname_without_www(url_hostname(url));
    uint64_t port = url->default_port ? DEFAULT_PORT_KEY : url->port;

    for (;;) {
        uint32_t id = find_exactly(sites, hostname, port);

        if (id || !sites->subdomains || url->host_is_address)
            return id;
        size_t dot = str_find_byte(hostname, '.');
        if (dot == STR_NOT_FOUND)
            return 0;
        hostname = str_skip(hostname, dot + 1);
    }
}

void sites_free(struct sites *sites)
{
    VEC_FOREACH (site, sites->all)
        free(site->name);
    VEC_FREE(sites->all);
    idmap_free(&sites->by_name);
}

#include "jar.h"

#define MAX_EXPORT_BYTES (256 * KIB)

CURLSH *jar_share(struct jar *jar, enum jar_side side)
{
    if (!jar->sides[side]) {
        jar->sides[side] = curl_share_init();
        INVARIANT(jar->sides[side]);
        curl_share_setopt(jar->sides[side], CURLSHOPT_SHARE, CURL_LOCK_DATA_COOKIE);
        curl_share_setopt(jar->sides[side], CURLSHOPT_SHARE, CURL_LOCK_DATA_DNS);
    }
    return jar->sides[side];
}

/* libcurl reaches a share's cookies only through a handle. */
static CURL *open_side(struct jar *jar, enum jar_side side)
{
    CURL *handle = curl_easy_init();

    INVARIANT(handle);
    curl_easy_setopt(handle, CURLOPT_SHARE, jar_share(jar, side));
    return handle;
}

void jar_add_users_cookies(struct jar *jar, const string_list *lines)
{
    if (jar->has_users_cookies || !lines->count)
        return;

    CURL *handle = open_side(jar, JAR_CREDENTIALED);

    VEC_FOREACH (line, *lines)
        curl_easy_setopt(handle, CURLOPT_COOKIELIST, *line);
    curl_easy_cleanup(handle);
    jar->has_users_cookies = true;
}

bool jar_export(struct jar *jar, struct buf *out)
{
    size_t start = out->len;

    for (enum jar_side side = JAR_PLAIN; side < JAR_SIDES; side++) {
        if (!jar->sides[side])
            continue;

        CURL *handle = open_side(jar, side);
        struct curl_slist *cookies = NULL;

        curl_easy_getinfo(handle, CURLINFO_COOKIELIST, &cookies);
        for (const struct curl_slist *cookie = cookies; cookie; cookie = cookie->next)
            if (out->len - start < MAX_EXPORT_BYTES)
                buf_printf(out, "%d%s\n", (int)side, cookie->data);
        curl_slist_free_all(cookies);
        curl_easy_cleanup(handle);
    }
    jar->changed = false;
    return out->len > start;
}

void jar_import(struct jar *jar, struct str exported)
{
    struct str line;

    while (str_split(&exported, '\n', &line)) {
        if (line.len < 2)
            continue;

        enum jar_side side = line.ptr[0] == '0' + JAR_CREDENTIALED ? JAR_CREDENTIALED : JAR_PLAIN;
        CURL *handle = open_side(jar, side);
        char *cookie = str_dup(str_skip(line, 1));

        curl_easy_setopt(handle, CURLOPT_COOKIELIST, cookie);
        curl_easy_cleanup(handle);
        free(cookie);
        /* They are among these, perhaps renewed by the site. */
        jar->has_users_cookies |= side == JAR_CREDENTIALED;
    }
}

void jar_free(struct jar *jar)
{
    for (size_t side = 0; side < JAR_SIDES; side++)
        INVARIANT(!jar->sides[side] || curl_share_cleanup(jar->sides[side]) == CURLSHE_OK);
    *jar = (struct jar){0};
}

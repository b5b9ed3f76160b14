/* A host's cookies and DNS answers. libcurl walks a whole DNS cache after each transfer, so one
 * cache for each host keeps a crawl of many hosts linear. */
#pragma once

#include <curl/curl.h>

#include "config/settings.h"

/* Requests that may carry the user's credentials use a jar of their own: cookies ignore ports and
 * schemes, and would otherwise carry a login to another site on the host, or down to http. */
enum jar_side {
    JAR_PLAIN,
    JAR_CREDENTIALED,
    JAR_SIDES,
};

/* All zeroes is empty. */
struct jar {
    CURLSH *sides[JAR_SIDES];
    bool has_users_cookies;
    bool changed; /* a response has set a cookie since the last export */
};

CURLSH *jar_share(struct jar *jar, enum jar_side side);

/* Adds the lines of the user's cookies.txt, once. */
void jar_add_users_cookies(struct jar *jar, const string_list *lines);

/* False if the jar holds nothing. Cookies beyond 256 KiB are left out. */
bool jar_export(struct jar *jar, struct buf *out);
void jar_import(struct jar *jar, struct str exported);

/* No transfer may be using it. */
void jar_free(struct jar *jar);

/* All that a worker learns about one URL. The database stores the numbers of these enums, and its
 * views name them: never renumber one. */
#pragma once

#include "base/arena.h"
#include "base/vec.h"

/* Why a URL is fetched. One URL in two roles is two rows. */
enum url_role {
    ROLE_PAGE = 0, /* any seed or link target, assets too */
    ROLE_SITEMAP = 1,
    ROLE_PROBE = 2,
    ROLE_ROBOTS = 3, /* recorded on its origin, not as a URL */
};

enum url_state {
    STATE_QUEUED = 0,
    STATE_DONE = 1,    /* an HTTP response came */
    STATE_FAILED = 2,  /* none did */
    STATE_BLOCKED = 3, /* robots.txt forbids it */
    STATE_SKIPPED = 4, /* scope, a limit or the address rule left it out */
};

/* X(enum suffix, number, the `reason` that users see) */
#define URL_REASONS(X) \
    X(NONE, 0, "") \
    /* done */ \
    X(TRUNCATED, 1, "truncated") \
    /* failed */ \
    X(DNS, 10, "dns") \
    X(CONNECT, 11, "connect") \
    X(TLS, 12, "tls") \
    X(TIMEOUT, 13, "timeout") \
    X(RESET, 14, "reset") \
    X(PROTOCOL, 15, "protocol") \
    X(SHORT_BODY, 16, "short-body") \
    X(BAD_ENCODING, 17, "bad-encoding") \
    X(WORKER_CRASH, 18, "worker-crash") \
    /* blocked */ \
    X(ROBOTS, 30, "robots") \
    X(ROBOTS_UNREACHABLE, 31, "robots-unreachable") \
    /* skipped */ \
    X(EXTERNAL, 40, "external") \
    X(ASSET, 41, "asset") \
    X(LIST_MODE, 42, "list-mode") \
    X(EXCLUDED, 43, "excluded") \
    X(NOT_INCLUDED, 44, "not-included") \
    X(MAX_DEPTH, 45, "max-depth") \
    X(MAX_PAGES, 46, "max-pages") \
    X(MAX_REPEATS, 47, "max-repeats") \
    X(MAX_QUERIES, 48, "max-queries") \
    X(MAX_EXTERNAL, 49, "max-external") \
    X(MAX_WAIT, 50, "max-wait") \
    X(MAX_REDIRECTS, 51, "max-redirects") \
    X(PRIVATE_ADDRESS, 52, "private-address") \
    X(OTHER_SHARD, 53, "other-shard") \
    X(NO_HTTPS, 54, "no-https") \
    X(NOT_FOLLOWED, 55, "not-followed")

enum url_reason {
#define AS_ENUM(suffix, number, name) REASON_##suffix = number,
    URL_REASONS(AS_ENUM)
#undef AS_ENUM
};

/* X(enum suffix, number, the `kind` that users see). From IMAGE on they are assets. */
#define LINK_KINDS(X) \
    X(ANCHOR, 0, "anchor") \
    X(FRAME, 1, "frame") \
    X(REFRESH, 2, "refresh") \
    X(CANONICAL, 3, "canonical") \
    X(HREFLANG, 4, "hreflang") \
    X(NEXT, 5, "next") \
    X(PREV, 6, "prev") \
    X(IMAGE, 7, "image") \
    X(SCRIPT, 8, "script") \
    X(STYLESHEET, 9, "stylesheet") \
    X(ICON, 10, "icon") \
    X(MEDIA, 11, "media") \
    X(FONT, 12, "font") \
    X(OG_IMAGE, 13, "og-image")

enum link_kind {
#define AS_ENUM(suffix, number, name) LINK_##suffix = number,
    LINK_KINDS(AS_ENUM)
#undef AS_ENUM
    LINK_KIND_COUNT
};

enum link_region {
    REGION_HEAD = 0, /* and the response's headers */
    REGION_BODY = 1,
    REGION_MAIN = 2,
    REGION_NAV = 3,
    REGION_HEADER = 4,
    REGION_FOOTER = 5,
    REGION_ASIDE = 6,
};

enum link_flag {
    LINK_NOFOLLOW = 1, /* by its rel, or by the page's robots directives */
    LINK_RELATIVE = 2, /* an og:image that was not written as an absolute URL */
};

/* A reference to an http or https URL. */
struct link {
    struct str target;    /* an href as url_parse() writes it */
    struct str fragment;  /* absent if there is none */
    struct str text;      /* anchor text, an image's alt, or the hreflang code; may be absent */
    uint64_t fingerprint; /* hash_str(the crawl's seed, target) */
    uint32_t line;        /* in the source, from 1; 0 in a header */
    uint8_t kind, region, flags;
};

/* Links are stored in blocks of at most this many, which span fewer than this many lines. */
#define BLOCK_MAX_LINKS 128
#define BLOCK_MAX_LINES 1024

#define FINDING_NO_LINK UINT32_MAX

struct finding {
    uint16_t check;    /* its number in the catalogue */
    uint32_t link;     /* the index of the link that it is about, which it is stored with */
    struct str target; /* absent if it has none, or if it is that link's target */
    struct str detail; /* may be absent */
};

struct extracted_value {
    struct str name, value;
};

enum result_flag {
    RESULT_PAGE = 1 << 0, /* internal 2xx HTML and no challenge: `page` is filled in */
    RESULT_NOINDEX = 1 << 1,
    RESULT_NOFOLLOW = 1 << 2,
    RESULT_CHALLENGE = 1 << 3,
    RESULT_GOOGLEBOT_BLOCKED = 1 << 4,
    RESULT_INDEXABLE = 1 << 5, /* gates the checks of indexable pages, so staging widens it */
    RESULT_JS_SHELL = 1 << 6,
    RESULT_PAGED = 1 << 7,
    RESULT_LINKS_CUT = 1 << 8, /* over the limit of links in a page */
    RESULT_HTML = 1 << 9,      /* the content type is HTML, whatever the status or role */
    RESULT_BAD_CERTIFICATE = 1 << 10,
    RESULT_COOKIE_REDIRECT = 1 << 11, /* it sets a cookie, and redirects to another URL */
};

struct page_summary {
    struct str title, description, h1, lang; /* absent where the page has none */
    uint32_t word_count;
    uint32_t outlinks; /* distinct targets of its anchors, itself aside */
    uint64_t text_hash;
    struct str sketch;  /* for near duplicates; absent if the text is too short */
    struct str anchors; /* fragment_hash() of each id and a[name], 4 bytes little-endian each */
};

enum sitemap_kind {
    SITEMAP_NONE = 0, /* the response is no sitemap */
    SITEMAP_URLSET = 1,
    SITEMAP_INDEX = 2,
    SITEMAP_TEXT = 3,
    SITEMAP_FEED = 4,
};

/* A listed URL; or, with a code, an hreflang alternate of the last one before it. */
struct sitemap_entry {
    struct str url, hreflang;
};

struct sitemap_summary {
    uint8_t kind;
    bool whole;     /* read to its end without an error */
    bool secondary; /* a news, image or video sitemap, which may overlap others */
    VEC(struct sitemap_entry) entries;
};

/* Its strings are valid UTF-8 without NUL, blobs aside, and are borrowed. */
struct result {
    /* From the fetch. */
    uint32_t id; /* the URL's; the origin's for robots.txt */
    uint8_t role, state, reason, attempts;
    uint16_t status;
    struct str url;
    struct str detail;       /* more about the reason, such as the robots.txt line */
    struct str content_type; /* the media type, in lower case, without parameters */
    int64_t bytes;           /* decoded, or as declared for a body that is not read; or -1 */
    int32_t ttfb_ms;         /* or -1 */
    int64_t fetched_at_ms;
    int64_t certificate_from_ms, certificate_until_ms; /* robots.txt only; 0 if unknown */
    struct str robots_body;                            /* robots.txt only; a blob */

    /* From the audit. */
    uint32_t flags;
    struct str redirect_to; /* the href of a redirect's valid Location */
    struct str canonical;   /* the href of the canonical that counts, the URL's own too */
    struct str refresh_to;  /* the href of a refresh to another URL */
    struct page_summary page;
    struct sitemap_summary sitemap;
    VEC(struct link) links; /* in document order; only of pages */
    VEC(struct finding) findings;
    VEC(struct extracted_value) extracted;
};

/* Empties a result and keeps its arrays' memory. */
void result_reset(struct result *result);
void result_free(struct result *result);

const char *url_reason_name(enum url_reason reason);

uint32_t fragment_hash(struct str name);

static inline bool link_kind_is_asset(uint8_t kind)
{
    return kind >= LINK_IMAGE;
}

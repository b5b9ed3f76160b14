#include "robots/robots.h"

#include "base/utf8.h"
#include "base/vec.h"
#include "robots/lines.h"
#include "robots/path.h"

#define CRAWL_DELAY_MAX_S 1e6
/* Each wildcard rule may search the whole target, and a site chooses both. */
#define SEARCH_MAX_BYTES (16 * MIB)

struct rule {
    struct str pattern; /* normalised */
    struct robots_decision decision;
    bool has_wildcard;
};

struct robots {
    VEC(struct rule) rules; /* the one that wins comes first */
    VEC(struct str) sitemaps;
    double crawl_delay_s;
    VEC(char *) strings; /* not an arena: a crawl keeps thousands of these, mostly tiny */
};

/* Whom a group addresses. The agent obeys the groups of the closest audience in the file. */
enum audience {
    AUDIENCE_OTHERS,
    AUDIENCE_EVERYONE,
    AUDIENCE_AGENT
};

struct parser {
    struct robots *robots;
    struct str agent;
    enum audience closest, group;
    /* Only rules end a run of User-agent lines, but a Crawl-delay is meant for the agents directly
     * above it. */
    enum audience latest;
    bool after_rule, after_delay;
    struct buf scratch;
};

static bool is_token_byte(char c)
{
    return ascii_is_alpha(c) || c == '-' || c == '_';
}

/* "Name/2.1" addresses "name", and "NameBot" does not. */
static enum audience audience_of(struct str value, struct str agent)
{
    if (str_starts(value, STR("*")) && (value.len == 1 || ascii_is_space(value.ptr[1])))
        return AUDIENCE_EVERYONE;
    if (agent.len == 0 || !str_starts_nocase(value, agent))
        return AUDIENCE_OTHERS;
    for (size_t i = 0; i < agent.len; i++)
        if (ascii_is_space(agent.ptr[i]))
            return AUDIENCE_OTHERS;
    bool goes_on = value.len > agent.len && is_token_byte(value.ptr[agent.len]);
    return goes_on ? AUDIENCE_OTHERS : AUDIENCE_AGENT;
}

static bool applies(const struct parser *p, enum audience audience)
{
    return audience != AUDIENCE_OTHERS && audience == p->closest;
}

static void read_user_agent(struct parser *p, struct str value)
{
    enum audience audience = audience_of(value, p->agent);

    p->group = p->after_rule ? audience : MAX(p->group, audience);
    p->latest = p->after_rule || p->after_delay ? audience : MAX(p->latest, audience);
    p->after_rule = p->after_delay = false;
    if (audience > p->closest) {
        p->closest = audience;
        p->robots->rules.count = 0;
        p->robots->crawl_delay_s = 0;
    }
}

static struct str keep_scratch(struct parser *p)
{
    char *copy = str_dup(buf_str(&p->scratch));

    VEC_PUSH(p->robots->strings, copy);
    return (struct str){copy, p->scratch.len};
}

static struct str keep_text(struct parser *p, struct str prefix, struct str text)
{
    p->scratch.len = 0;
    buf_add(&p->scratch, prefix);
    utf8_add_printable(&p->scratch, text);
    return keep_scratch(p);
}

static void read_rule(struct parser *p, const struct robots_line *line)
{
    bool allowed = line->directive == DIRECTIVE_ALLOW;

    p->after_rule = true;
    if (!applies(p, p->group) || line->value.len == 0)
        return;
    struct str text = keep_text(p, allowed ? STR("Allow: ") : STR("Disallow: "), line->value);
    p->scratch.len = 0;
    robots_normalise_pattern(line->value, &p->scratch);
    struct str pattern = keep_scratch(p);
    bool has_wildcard = str_find_byte(pattern, '*') != STR_NOT_FOUND;
    VEC_PUSH(p->robots->rules, (struct rule){pattern, {allowed, line->number, text}, has_wildcard});
}

/* Reads the leading decimal number, with a point or a comma, in any locale. */
static double parse_seconds(struct str text)
{
    double digits = 0, divisor = 1;
    bool in_fraction = false;

    for (size_t i = 0; i < text.len && digits < 1e15 && divisor < 1e15; i++) {
        if (ascii_is_digit(text.ptr[i])) {
            digits = 10 * digits + (text.ptr[i] - '0');
            divisor *= in_fraction ? 10 : 1;
        } else if (!in_fraction && (text.ptr[i] == '.' || text.ptr[i] == ',')) {
            in_fraction = true;
        } else {
            break;
        }
    }
    return MIN(digits / divisor, CRAWL_DELAY_MAX_S);
}

static void read_crawl_delay(struct parser *p, struct str value)
{
    double delay_s = parse_seconds(value);

    p->after_delay = true;
    if (applies(p, p->latest))
        p->robots->crawl_delay_s = MAX(p->robots->crawl_delay_s, delay_s);
}

static void read_line(struct parser *p, const struct robots_line *line)
{
    switch (line->directive) {
    case DIRECTIVE_USER_AGENT:
        read_user_agent(p, line->value);
        break;
    case DIRECTIVE_ALLOW:
    case DIRECTIVE_DISALLOW:
        read_rule(p, line);
        break;
    case DIRECTIVE_CRAWL_DELAY:
        read_crawl_delay(p, line->value);
        break;
    case DIRECTIVE_SITEMAP:
        if (line->value.len)
            VEC_PUSH(p->robots->sitemaps, keep_text(p, STR(""), line->value));
        break;
    case DIRECTIVE_NOINDEX:
    case DIRECTIVE_UNKNOWN:
        break;
    }
}

/* The longest pattern wins, then Allow, then the earlier line. */
static int compare_rules(const void *left, const void *right)
{
    const struct rule *a = left, *b = right;

    if (a->pattern.len != b->pattern.len)
        return a->pattern.len > b->pattern.len ? -1 : 1;
    if (a->decision.allowed != b->decision.allowed)
        return a->decision.allowed ? -1 : 1;
    return (a->decision.line > b->decision.line) - (a->decision.line < b->decision.line);
}

struct robots *robots_parse(struct str body, struct str agent)
{
    struct robots *robots = mem_zeroed(1, sizeof *robots);
    struct parser parser = {.robots = robots, .agent = agent};
    struct robots_reader reader;
    struct robots_line line;

    robots_reader_open(&reader, body);
    while (robots_reader_next(&reader, &line))
        read_line(&parser, &line);
    robots_reader_close(&reader);
    buf_free(&parser.scratch);
    if (robots->rules.items)
        qsort(robots->rules.items, robots->rules.count, sizeof(struct rule), compare_rules);
    return robots;
}

void robots_free(struct robots *robots)
{
    if (!robots)
        return;
    VEC_FREE(robots->rules);
    VEC_FREE(robots->sitemaps);
    VEC_FOREACH (string, robots->strings)
        free(*string);
    VEC_FREE(robots->strings);
    free(robots);
}

static struct robots_decision find_deciding_rule(const struct robots *robots, struct str target)
{
    size_t searched = 0;

    VEC_FOREACH (rule, robots->rules) {
        if (robots_pattern_matches(rule->pattern, target))
            return rule->decision;
        searched += rule->has_wildcard ? target.len : 0;
        if (searched > SEARCH_MAX_BYTES)
            return (struct robots_decision){false, rule->decision.line,
                                            STR("too many wildcard rules for so long a URL")};
    }
    return (struct robots_decision){.allowed = true};
}

struct robots_decision robots_decide(const struct robots *robots, struct str target)
{
    struct buf normal = {0};

    if (robots->rules.count == 0 || str_equal(target, STR("/robots.txt")))
        return (struct robots_decision){.allowed = true};
    if (robots_target_is_normal(target))
        return find_deciding_rule(robots, target);
    robots_normalise_target(target, &normal);
    struct robots_decision decision = find_deciding_rule(robots, buf_str(&normal));
    buf_free(&normal);
    return decision;
}

/* "/", "*", "/" with stars after it, and so on. */
static bool matches_every_path(struct str pattern)
{
    if (str_ends(pattern, STR("*$")))
        pattern.len--;
    while (str_starts(pattern, STR("*")))
        pattern = str_skip(pattern, 1);
    while (str_ends(pattern, STR("*")))
        pattern.len--;
    return pattern.len == 0 || str_equal(pattern, STR("/"));
}

uint32_t robots_disallow_all_line(const struct robots *robots)
{
    VEC_FOREACH (rule, robots->rules) {
        if (rule->decision.allowed)
            return 0;
        if (matches_every_path(rule->pattern))
            return rule->decision.line;
    }
    return 0;
}

double robots_crawl_delay_s(const struct robots *robots)
{
    return robots->crawl_delay_s;
}

size_t robots_sitemap_count(const struct robots *robots)
{
    return robots->sitemaps.count;
}

struct str robots_sitemap(const struct robots *robots, size_t index)
{
    INVARIANT(index < robots->sitemaps.count);
    return robots->sitemaps.items[index];
}

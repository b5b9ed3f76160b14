/* The input is a robots.txt. What follows its last "#" is also the path to decide on. */
#include "base/utf8.h"
#include "fuzz/fuzz.h"
#include "robots/robots.h"

void fuzz_one(struct str input)
{
    struct robots *robots = robots_parse(input, STR(ROBOTS_TOKEN));
    struct str target = STR("/");
    struct buf problems = {0};

    for (struct str rest = input; rest.ptr;)
        str_split(&rest, '#', &target);
    target = str_trim(target);
    struct robots_decision decision = robots_decide(robots, target);
    INVARIANT(decision.line ? utf8_is_valid(decision.rule) : decision.allowed);
    if (decision.line)
        INVARIANT(decision.allowed == str_starts(decision.rule, STR("Allow: ")));
    if (robots_disallow_all_line(robots))
        INVARIANT(!robots_decide(robots, STR("/any/page")).allowed);
    INVARIANT(robots_crawl_delay_s(robots) >= 0);
    for (size_t i = 0; i < robots_sitemap_count(robots); i++)
        INVARIANT(utf8_is_valid(robots_sitemap(robots, i)));
    bool invalid = robots_lint(input, &problems);
    INVARIANT(invalid == (problems.len > 0));
    robots_free(robots);
    buf_free(&problems);
}

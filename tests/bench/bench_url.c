/* The time to resolve one link, for each common kind. */
#include <stdio.h>

#include "base/clock.h"
#include "url/url.h"

#define REPEATS 200000
#define ROUNDS 9

static double best_time_ns(struct str link, const struct url *base)
{
    struct buf storage = {0};
    struct url url;
    int64_t best_ns = NEVER;

    for (int round = 0; round < ROUNDS; round++) {
        int64_t start_ns = clock_now_ns();

        for (int i = 0; i < REPEATS; i++)
            INVARIANT(url_parse(link, base, &storage, &url) == URL_OK);
        int64_t elapsed_ns = clock_now_ns() - start_ns;
        best_ns = MIN(best_ns, elapsed_ns);
    }
    buf_free(&storage);
    return (double)best_ns / REPEATS;
}

int main(void)
{
    static const char *const links[] = {
        "#section-12",
        "chapter-two.html",
        "/products/garden/hose?colour=green",
        "../../std/primitive.u8.html#method.pow",
        "https://shop.test/products/garden/hose",
        "https://www.elsewhere.test/articles/2024/news",
    };
    struct url base;

    INVARIANT(url_split(STR("https://shop.test/docs/guide/part-one/index.html"), &base));
    for (size_t i = 0; i < COUNT_OF(links); i++)
        printf("%5.0f ns  %s\n", best_time_ns(str_from(links[i]), &base), links[i]);
    return 0;
}

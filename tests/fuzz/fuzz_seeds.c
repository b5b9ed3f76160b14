/* The input is a file, which is read as a seed list and as a redirect map. */
#include "base/utf8.h"
#include "fuzz/fuzz.h"
#include "seeds/seeds.h"
#include "sitemap/sitemap.h"

static void check(struct str input, const struct seed_format *format)
{
    struct seed_list list = {0};
    struct error error;
    struct url url;
    bool is_sitemap = !format->redirect_map && sitemap_is_xml(input);
    uint32_t line = 0;

    seed_list_add_file(&list, input, format, &error);
    VEC_FOREACH (seed, list.seeds) {
        line++;
        INVARIANT(is_sitemap || seed->line == line);
        INVARIANT(seed->url.ptr ? url_split(seed->url, &url) : seed->problem.len > 0);
        INVARIANT(!format->redirect_map || !seed->url.ptr || url_split(seed->expected, &url));
        INVARIANT(utf8_is_valid(seed->input));
    }
    seed_list_free(&list);
}

void fuzz_one(struct str input)
{
    check(input, &(struct seed_format){0});
    check(input, &(struct seed_format){.column = "B"});
    check(input, &(struct seed_format){.redirect_map = true});
}

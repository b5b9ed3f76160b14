#include "seeds/headings.h"

#define MAX_HEADING_BYTES 40

static const char *const words_of[] = {
    [HEADING_URL] = "url urls uri address addresses link links site sites website websites web "
                    "homepage domain domains host hosts hostname page pages loc seed seeds adresse "
                    "webseite seite lien sitio enlace dominio indirizzo sito",
    [HEADING_OLD] = "old oldurl from source original origin before legacy previous alt alte "
                    "von quelle ancien ancienne antigua origen",
    [HEADING_NEW] = "new newurl to target destination dest after expected final neu neue nach ziel "
                    "nouveau nouvelle cible nueva destino",
};

static enum heading heading_of_word(struct str word)
{
    for (enum heading heading = HEADING_URL; heading <= HEADING_NEW; heading++) {
        struct str rest = str_from(words_of[heading]), known;

        while (str_split(&rest, ' ', &known))
            if (str_equal_nocase(word, known))
                return heading;
    }
    return HEADING_OTHER;
}

enum heading heading_of(struct str cell)
{
    enum heading best = HEADING_OTHER;
    size_t words = 0;

    if (cell.len > MAX_HEADING_BYTES)
        return HEADING_OTHER;
    for (size_t start = 0, end = 0; start < cell.len; start = ++end) {
        while (end < cell.len && ascii_is_alpha(cell.ptr[end]))
            end++;

        enum heading heading = heading_of_word(str_skip(str_head(cell, end), start));

        words += end > start;
        best = MAX(best, heading);
    }
    /* "Landing page" and "Redirect to URL" are headings, but "not a url" is a bad line. */
    return words <= (best > HEADING_URL ? 3 : 2) ? best : HEADING_OTHER;
}

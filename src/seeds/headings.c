#include "seeds/headings.h"

#define MAX_HEADING_BYTES 40

static const char *const words_of[] = {
    [HEADING_URL] = "url urls uri address addresses link links site sites website websites web "
                    "homepage domain domains host hosts hostname page pages loc seed seeds adresse "
                    "webseite webpage weblink seite lien sitio enlace dominio indirizzo sito",
    [HEADING_OLD] = "old oldurl from source original origin before legacy previous former alt alte "
                    "von quelle ancien ancienne antigua anterior origen",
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

/* Words end at a capital too, as in "sourceUrl". */
static struct str take_word(struct str *rest)
{
    size_t length = 0;

    while (rest->len && !ascii_is_alpha(rest->ptr[0]))
        *rest = str_skip(*rest, 1);
    while (length < rest->len && ascii_is_alpha(rest->ptr[length]) &&
           !(length && rest->ptr[length - 1] >= 'a' && rest->ptr[length] < 'a'))
        length++;

    struct str word = str_head(*rest, length);

    *rest = str_skip(*rest, length);
    return word;
}

enum heading heading_of(struct str cell)
{
    struct str rest = str_head(cell, str_find(cell, STR(" ("))), word;
    enum heading best = HEADING_OTHER;
    size_t words = 0;

    if (rest.len > MAX_HEADING_BYTES)
        return HEADING_OTHER;
    while ((word = take_word(&rest)).len) {
        enum heading heading = heading_of_word(word);

        /* "URL to redirect" is not where one redirects to. */
        if (str_equal_nocase(word, STR("to")) &&
            (str_starts_nocase(rest, STR(" redirect")) || str_starts_nocase(rest, STR(" be "))))
            heading = HEADING_OLD;
        words++;
        best = best > HEADING_URL ? best : MAX(best, heading); /* "Old link target" is old */
    }
    /* "Landing page" and "Redirect to URL" are headings, but "not a url" is a bad line. */
    return words <= (best > HEADING_URL ? 4 : 2) ? best : HEADING_OTHER;
}

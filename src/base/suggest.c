#include "base/suggest.h"

#include <stdio.h>

#define MAX_WORD_BYTES 64

static bool same_letter(char a, char b)
{
    return ascii_lower(a) == ascii_lower(b) || (a == '_' && b == '-');
}

/* Insertions, deletions, replacements and swaps of neighbours. */
static size_t edit_distance(struct str a, struct str b)
{
    size_t cost[MAX_WORD_BYTES + 1][MAX_WORD_BYTES + 1];

    for (size_t i = 0; i <= a.len; i++)
        for (size_t j = 0; j <= b.len; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }

            size_t best = cost[i - 1][j - 1] + !same_letter(a.ptr[i - 1], b.ptr[j - 1]);

            best = MIN(best, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a.ptr[i - 1], b.ptr[j - 2]) &&
                same_letter(a.ptr[i - 2], b.ptr[j - 1]))
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[a.len][b.len];
}

void suggest_offer(struct suggestion *suggestion, const char *word)
{
    struct str typed = suggestion->typed, offered = str_from(word);

    if (typed.len == 0 || typed.len > MAX_WORD_BYTES || offered.len > MAX_WORD_BYTES)
        return;

    size_t distance = edit_distance(typed, offered);
    bool is_slip = distance <= MAX(1, typed.len / 3);
    bool is_part = (typed.len >= 3 && str_find_nocase(offered, typed) != STR_NOT_FOUND) ||
                   (offered.len >= 4 && str_find_nocase(typed, offered) != STR_NOT_FOUND);

    /* A part, as "depth" of "max-depth", ranks below a slip of one letter and above one of two. */
    distance = is_part ? MIN(distance * 100, 100 + distance) : distance * 100;
    if ((is_slip || is_part) && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = word;
        suggestion->distance = distance;
    }
}

const char *suggest_hint(struct suggestion *suggestion, const char *prefix)
{
    if (!suggestion->best)
        return "";
    snprintf(suggestion->hint, sizeof suggestion->hint, "; did you mean %s%s?", prefix,
             suggestion->best);
    return suggestion->hint;
}

bool suggest_choose(struct str typed, const char *choices, size_t *index, struct error *error)
{
    struct suggestion near = suggest_for(typed);
    char *copy = mem_strdup(choices), *rest = copy;
    const char *choice;

    for (*index = 0; (choice = strsep(&rest, "|")); ++*index) {
        if (str_equal_nocase(typed, str_from(choice)))
            break;
        suggest_offer(&near, choice);
    }

    bool found = choice != NULL;

    if (!found)
        error_set(error, EXIT_USAGE, "`%.*s` is not one of %s%s", STR_ARG(typed), choices,
                  suggest_hint(&near, ""));
    free(copy);
    return found;
}

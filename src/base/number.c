#include "base/number.h"

#include <inttypes.h>
#include <math.h>

static bool has_comma(struct str text)
{
    return str_find_byte(text, ',') != STR_NOT_FOUND;
}

bool number_parse(struct str text, double min, double max, double *value, struct error *error)
{
    char *copy = str_dup(str_trim(text)), *end;
    double number = strtod(copy, &end);
    bool valid = end != copy && !*end && !copy[strspn(copy, "0123456789.eE+-")];

    free(copy);
    if (!valid || !isfinite(number))
        return ERROR_USAGE(error, "`%.*s` is not a number%s", STR_ARG(text),
                           has_comma(text) ? "; write a decimal point and no commas, as 0.5" : "");
    if (number < min || number > max)
        return ERROR_USAGE(error, "%.*s is out of range; give a number from %.12g to %.12g",
                           STR_ARG(text), min, max);
    *value = number + 0.0; /* "-0" is 0 */
    return true;
}

bool number_parse_count(struct str text, uint64_t min, uint64_t max, uint64_t *value,
                        struct error *error)
{
    uint64_t number;

    if (!str_to_uint(str_trim(text), &number) || number < min || number > max)
        return ERROR_USAGE(error, "`%.*s` is not a whole number from %" PRIu64 " to %" PRIu64 "%s",
                           STR_ARG(text), min, max,
                           has_comma(text) ? "; leave out the commas" : "");
    *value = number;
    return true;
}

#include <time.h>

#include "sitemap/sitemap.h"

/* Takes `before` and then exactly `digits` digits whose value is in the range. */
static bool take_number(struct str *rest, struct str before, size_t digits, int low, int high,
                        int *number)
{
    struct str text = str_head(str_skip(*rest, before.len), digits);
    uint64_t value;

    if (!str_starts_nocase(*rest, before) || text.len != digits || !str_to_uint(text, &value) ||
        (int)value < low || (int)value > high)
        return false;
    *number = (int)value;
    *rest = str_skip(*rest, before.len + digits);
    return true;
}

/* From the "T" on. The zone is required. */
static bool parse_time(struct str rest, int *utc_seconds)
{
    int hours, minutes, seconds = 0, zone_hours, zone_minutes;

    if (!take_number(&rest, STR("T"), 2, 0, 23, &hours) ||
        !take_number(&rest, STR(":"), 2, 0, 59, &minutes))
        return false;
    if (take_number(&rest, STR(":"), 2, 0, 59, &seconds) && rest.len > 1 && rest.ptr[0] == '.' &&
        ascii_is_digit(rest.ptr[1])) {
        do
            rest = str_skip(rest, 1);
        while (rest.len && ascii_is_digit(rest.ptr[0]));
    }
    *utc_seconds = hours * 3600 + minutes * 60 + seconds;
    if (str_equal_nocase(rest, STR("Z")))
        return true;

    bool west = str_starts(rest, STR("-"));

    if (!take_number(&rest, west ? STR("-") : STR("+"), 2, 0, 23, &zone_hours) ||
        !take_number(&rest, STR(":"), 2, 0, 59, &zone_minutes))
        return false;
    *utc_seconds += (west ? 1 : -1) * (zone_hours * 3600 + zone_minutes * 60);
    return rest.len == 0;
}

bool sitemap_parse_date(struct str text, int64_t *since_epoch_ms)
{
    int year, month = 1, day = 1, seconds = 0;

    if (!take_number(&text, STR(""), 4, 1, 9999, &year) ||
        (text.len && !take_number(&text, STR("-"), 2, 1, 12, &month)) ||
        (text.len && !take_number(&text, STR("-"), 2, 1, 31, &day)) ||
        (text.len && !parse_time(text, &seconds)))
        return false;

    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};

    *since_epoch_ms = ((int64_t)timegm(&date) + seconds) * 1000;
    return date.tm_mday == day; /* timegm() moves 30 February into March */
}

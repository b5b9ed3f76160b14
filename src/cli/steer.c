#include "cli/steer.h"

#include <stdio.h>

#include "base/number.h"
#include "control/control.h"

const struct flag steer_flags[] = {
    FLAG_DB,
    {.name = "format", .value = "table|json", .fallback = "table", .help = "of the answer"},
    {0},
};

void steer_print_json(json_t *value)
{
    json_dumpf(value, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(12));
    putchar('\n');
    json_decref(value);
}

int steer(const struct arguments *arguments, json_t *request, const char *done, ...)
{
    struct error error;
    json_t *reply = control_request(argument_text(arguments, "db"), request, &error);
    json_int_t moved, total;
    va_list args;

    if (!reply)
        return error_report(&error);
    if (strcmp(argument_text(arguments, "format"), "json") == 0) {
        steer_print_json(reply);
        return EXIT_DONE;
    }
    va_start(args, done);
    vprintf(done, args);
    va_end(args);
    if (json_unpack(reply, "{sI sI}", "hosts_moved", &moved, "hosts_total", &total) == 0)
        printf("; %lld of %lld hosts moved", moved, total);
    putchar('\n');
    json_decref(reply);
    return EXIT_DONE;
}

bool steer_number(const struct arguments *arguments, const char *what, double min, double max,
                  double *value, struct error *error)
{
    const char *text = arguments->operands.items[arguments->operands.count - 1];

    if (number_parse(str_from(text), min, max, value, error))
        return true;
    error_prefix(error, "%s", what);
    return false;
}

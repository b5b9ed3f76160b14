#include "base/error.h"

#include <stdio.h>

#include "base/buf.h"
#include "base/log.h"

void error_set(struct error *error, enum exit_code code, const char *format, ...)
{
    va_list args;

    error->code = code;
    va_start(args, format);
    vsnprintf(error->message, sizeof error->message, format, args);
    va_end(args);
}

void error_prefix(struct error *error, const char *format, ...)
{
    struct buf text = {0};
    va_list args;

    va_start(args, format);
    buf_vprintf(&text, format, args);
    va_end(args);
    buf_printf(&text, ": %s", error->message);
    error_set(error, error->code, "%s", buf_cstr(&text));
    buf_free(&text);
}

int error_report(const struct error *error)
{
    log_line("%s", error->message);
    return (int)error->code;
}

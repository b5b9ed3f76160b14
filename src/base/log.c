#include "base/log.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include "base/utf8.h"

bool log_is_terminal(FILE *stream)
{
    const char *term = getenv("TERM");

    return isatty(fileno(stream)) && !(term && strcmp(term, "dumb") == 0);
}

bool log_wants_colour(FILE *stream)
{
    const char *no_colour = getenv("NO_COLOR");

    return log_is_terminal(stream) && !(no_colour && *no_colour);
}

size_t log_terminal_width(FILE *stream)
{
    struct winsize size;

    return ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

void log_line(const char *format, ...)
{
    struct buf message = {0}, line = {0};
    va_list args;

    va_start(args, format);
    buf_vprintf(&message, format, args);
    va_end(args);
    if (log_is_terminal(stderr))
        buf_add_cstr(&line, "\r\033[K"); /* over the progress line */
    buf_add_cstr(&line, "ringcrawl: ");
    utf8_add_printable(&line, buf_str(&message));
    buf_add_byte(&line, '\n');
    fwrite(line.ptr, 1, line.len, stderr);
    buf_free(&message);
    buf_free(&line);
}

/* Messages for a person, on stderr. */
#pragma once

#include <stdio.h>

#include "base/core.h"

/* Prints "ringcrawl: MESSAGE" as one line, with control characters made harmless. */
PRINTF_LIKE(1) void log_line(const char *format, ...);

/* Whether the stream is a terminal that can redraw a line; and whether it may have colour too. */
bool log_is_terminal(FILE *stream);
bool log_wants_colour(FILE *stream);

/* The terminal's width in columns, or 0 if the stream is not one. */
size_t log_terminal_width(FILE *stream);

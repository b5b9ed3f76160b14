/* A file that the build put into the binary. A table of them ends with a NULL path. */
#pragma once

#include <stddef.h>

struct embedded_file {
    const char *path;
    const char *text; /* NUL-terminated */
    size_t length;
};

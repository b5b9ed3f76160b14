#include "support/unit.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/file.h"

void unit_assert_str(struct str actual, const char *expected, const char *file, int line)
{
    if (str_equal(actual, str_from(expected)))
        return;
    print_error("\"%.*s\" != \"%s\"\n", STR_ARG(actual), expected);
    _fail(file, line);
}

const char *unit_public_path(const char *name)
{
    static char path[PATH_MAX];
    const char *folder = getenv("RINGCRAWL_TEST_DATA");

    snprintf(path, sizeof path, "%s/%s", folder ? folder : TESTS_DIR "/../../shared/data", name);
    if (access(path, R_OK) != 0) {
        print_message("%s is absent\n", path);
        skip();
    }
    return path;
}

void unit_read_public(const char *name, struct buf *out)
{
    struct error error;

    if (!file_read(unit_public_path(name), SIZE_MAX, out, &error))
        fail_msg("%s", error.message);
}

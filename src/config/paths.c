#include "config/paths.h"

#include <unistd.h>

#include "base/str.h"

char *path_locate(const char *path, const char *folder)
{
    const char *home = getenv("HOME");

    if (home && str_starts(str_from(path), STR("~/")))
        return mem_printf("%s%s", home, path + 1);
    if (!folder || path[0] == '/' || strcmp(path, "-") == 0)
        return mem_strdup(path);

    char *beside = mem_printf("%s/%s", folder, path);

    if (access(beside, F_OK) == 0 || access(path, F_OK) != 0)
        return beside;
    free(beside);
    return mem_strdup(path);
}

#include "config/custom_checks.h"

#include <dirent.h>

#include "textfile/textfile.h"

#define MAX_SQL_BYTES (256 * KIB)
#define EXTENSION STR(".sql")

void custom_checks_put(struct settings *settings, struct str name, struct str sql)
{
    VEC_FOREACH (check, settings->custom_checks)
        if (str_equal(name, str_from(check->name))) {
            free(check->sql);
            check->sql = str_dup(sql);
            return;
        }
    VEC_PUSH(settings->custom_checks, (struct custom_check){str_dup(name), str_dup(sql)});
}

static bool load_file(struct settings *settings, const char *path, struct error *error)
{
    struct textfile file = {0};
    struct str name = str_from(basename(path));
    bool ok = textfile_read(path, MAX_SQL_BYTES, &file, error);

    if (str_ends_nocase(name, EXTENSION))
        name.len -= EXTENSION.len;
    if (ok)
        custom_checks_put(settings, name, buf_str(&file.text));
    textfile_free(&file);
    return ok;
}

static int is_sql_file(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && str_ends_nocase(str_from(entry->d_name), EXTENSION);
}

bool custom_checks_load(struct settings *settings, const char *path, struct error *error)
{
    struct dirent **entries;
    int count = scandir(path, &entries, is_sql_file, alphasort);

    if (count < 0)
        return load_file(settings, path, error);

    bool ok = count > 0 || ERROR_USAGE(error, "the folder %s holds no .sql file", path);

    for (int i = 0; i < count; i++) {
        char *file = mem_printf("%s/%s", path, entries[i]->d_name);

        ok = ok && load_file(settings, file, error);
        free(file);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

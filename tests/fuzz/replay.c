/* Stands in for libFuzzer in ordinary builds: runs a target once on each file that it is given. */
#include <stdio.h>

#include "base/file.h"
#include "fuzz/fuzz.h"

static bool replay(const char *path, struct error *error)
{
    struct buf file = {0};
    bool read = file_read(path, SIZE_MAX, &file, error);

    if (read) {
        /* Without spare room, so that ASan sees a read past the end. */
        char *exact = mem_resize(file.ptr, MAX(file.len, 1), 1);

        file.ptr = exact;
        fprintf(stderr, "%s\n", path);
        fuzz_one((struct str){exact, file.len});
    }
    buf_free(&file);
    return read;
}

int main(int argc, char **argv)
{
    struct error error;

    if (argc < 2) {
        fprintf(stderr, "usage: %s SEED_FILE...\n", argv[0]);
        return EXIT_USAGE;
    }
    for (int i = 1; i < argc; i++)
        if (!replay(argv[i], &error))
            return error_report(&error);
    return EXIT_DONE;
}

#pragma once

#include "base/buf.h"
#include "base/error.h"

/* Appends a whole file, or stdin for "-". One longer than `max_bytes` is refused. */
bool file_read(const char *path, size_t max_bytes, struct buf *out, struct error *error);

/* Makes a directory that only this user can enter, or checks that the existing one is such. */
bool file_make_private_directory(const char *path, struct error *error);

/* Removes a directory and the files directly in it, as far as it can. */
void file_remove_directory(const char *path);

/* Whether the other end of a pipe, such as `head`, wants no more. */
bool file_reader_has_left(int fd);

/* A new file that ends with its descriptor, at a path that extends `stem`; or -1 and errno. */
int file_open_nameless(const char *stem);

/* Where a running crawl can be reached. A socket's path holds 107 bytes, so the sockets are in a
 * short private folder that is named after the database's real path. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <sys/socket.h>
#include <sys/un.h>

/* The database must exist. The caller frees the result. */
char *control_folder(const char *db_path, uid_t user);

struct sockaddr_un control_address(const char *folder);

/* Writes a value as one line. */
bool control_send(int fd, const json_t *value);

/* Preloaded into ringcrawl by test_failures.py, to cause what no input should.
 *
 * FAULT_MARKER  a process crashes on receiving these bytes from a web server
 * FAULT_FULL    while this file exists, the disk is full for files with FAULT_FULL_IN in their path
 */
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static bool is_tcp(int descriptor)
{
    struct sockaddr_storage address = {0};
    socklen_t size = sizeof address;

    return getsockname(descriptor, (struct sockaddr *)&address, &size) == 0 &&
           address.ss_family == AF_INET;
}

ssize_t recv(int fd, void *buf, size_t n, int flags)
{
    ssize_t length = recvfrom(fd, buf, n, flags, NULL, NULL);
    const char *marker = getenv("FAULT_MARKER");

    if (marker && length > 0 && memmem(buf, (size_t)length, marker, strlen(marker)) && is_tcp(fd))
        __builtin_trap();
    return length;
}

static bool is_on_full_disk(int descriptor)
{
    const char *flag = getenv("FAULT_FULL"), *part = getenv("FAULT_FULL_IN");
    char link[64], path[PATH_MAX] = "";

    if (!flag || !part || access(flag, F_OK) != 0)
        return false;
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    return readlink(link, path, sizeof path - 1) > 0 && strstr(path, part);
}

/* SQLite writes with this call. */
ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset)
{
    ssize_t (*next)(int, const void *, size_t, off64_t) = dlsym(RTLD_NEXT, "pwrite64");

    if (is_on_full_disk(fd)) {
        errno = ENOSPC;
        return -1;
    }
    return next(fd, buf, n, offset);
}

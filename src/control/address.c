#include "control/address.h"

#include <inttypes.h>

#include "base/buf.h"
#include "base/hash.h"

char *control_folder(const char *db_path, uid_t user)
{
    char *real_path = realpath(db_path, NULL);
    uint64_t hash = hash_str(0, str_from(real_path ? real_path : db_path));

    free(real_path);
    /* Not $TMPDIR, which may differ between two terminals. */
    return mem_printf("/tmp/ringcrawl-%u-%016" PRIx64, (unsigned)user, hash);
}

struct sockaddr_un control_address(const char *folder)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};

    snprintf(address.sun_path, sizeof address.sun_path, "%s/control", folder);
    return address;
}

bool control_send(int fd, const json_t *value)
{
    char *text = json_dumps(value, JSON_COMPACT);
    char *line = mem_printf("%s\n", text ? text : "");
    size_t length = strlen(line);
    bool sent = send(fd, line, length, MSG_NOSIGNAL) == (ssize_t)length;

    free(text);
    free(line);
    return sent;
}

/* Every command, and every flag that one takes. */
#pragma once

#include "cli/command.h"

typedef VEC(const struct command *) command_list;
typedef VEC(struct flag) flag_list;

/* By group, then by name. The caller frees the list. */
command_list registry_commands(void);
const char *registry_group_title(enum command_group group);

/* The command that `words` start with; `used` says how many of them name it. */
const struct command *registry_find(const char *const *words, size_t count, size_t *used,
                                    struct error *error);

/* The command's own flags, then the settings if it takes them, then --help. The caller frees it. */
flag_list registry_flags(const struct command *command);

/* Whether the flag's value is one of a list, as "csv|json". */
bool flag_has_choices(const struct flag *flag);

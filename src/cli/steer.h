/* What the commands that steer a running crawl share. */
#pragma once

#include <jansson.h>

#include "cli/command.h"

extern const struct flag steer_flags[];

/* Sends the request, which it takes, and prints the reply as JSON, or else `done` and how many
 * hosts moved. Returns the exit code. */
PRINTF_LIKE(3) int steer(const struct arguments *arguments, json_t *request, const char *done, ...);

/* Prints a value, which it takes, as the reply of a command. */
void steer_print_json(json_t *value);

/* Reads the last operand. `what` names it in the error. */
bool steer_number(const struct arguments *arguments, const char *what, double min, double max,
                  double *value, struct error *error);

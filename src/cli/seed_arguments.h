/* The part of settings_arguments.h that reads seeds. */
#pragma once

#include "cli/settings_arguments.h"

/* For a resumed crawl: takes user:password@ from the operands, and from the seed files if a host's
 * password was withheld. */
bool seeds_retake_passwords(const struct arguments *arguments, struct settings *settings,
                            struct error *error);

/* Telling a worker's own crash from a signal that someone sent it. Only the first may be held
 * against a page. */
#pragma once

#include <stdbool.h>

/* From now on a crash leaves `marker_path` behind, and the signal of a crash, sent from outside,
 * ends the process as SIGKILL would. Returns whether the last run left the marker. */
bool crash_watch(const char *marker_path);

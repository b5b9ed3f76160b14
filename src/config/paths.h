#pragma once

/* Where a path points that was written in a config file in `folder`, or elsewhere if that is NULL.
 * "~/" is the home folder. A relative path is looked for beside the config file first, then in the
 * working folder. The caller frees the result. */
char *path_locate(const char *path, const char *folder);

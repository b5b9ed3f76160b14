#pragma once

#include "base/str.h"

/* Takes the URL of the next image candidate off a decoded srcset value. It is never empty, and may
 * hold commas. */
bool html_srcset_next(struct str *rest, struct str *url);

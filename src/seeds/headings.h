/* What people call their columns of URLs. */
#pragma once

#include "base/str.h"

enum heading {
    HEADING_OTHER,
    HEADING_URL,
    HEADING_OLD, /* in a redirect map */
    HEADING_NEW,
};

enum heading heading_of(struct str cell);

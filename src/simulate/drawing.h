#pragma once

#include "base/buf.h"
#include "simulate/simulate.h"

/* Appends an SVG picture of the plain ring in the first and the last stage. */
void simulation_draw(const struct simulation *simulation, size_t points_per_weight,
                     struct buf *out);

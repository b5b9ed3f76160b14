#include "simulate/tables.h"

#include <math.h>

static struct cell text_cell(const char *text)
{
    return (struct cell){.type = CELL_TEXT, .text = str_from(text)};
}

static struct cell integer_cell(int64_t value)
{
    return (struct cell){.type = CELL_INTEGER, .integer = value};
}

static struct cell ratio_cell(double ratio)
{
    return (struct cell){.type = CELL_REAL, .real = round(100 * ratio) / 100};
}

static struct cell percent_cell(double share)
{
    return (struct cell){.type = CELL_REAL, .real = round(1000 * share) / 10};
}

static struct cell vnodes_cell(const struct placement *placement)
{
    if (placement->kind != PLACEMENT_RING && placement->kind != PLACEMENT_BOUNDED)
        return (struct cell){.type = CELL_NULL};
    return integer_cell((int64_t)placement->points_per_weight);
}

static void add_summary_row(struct table *table, const struct placement *placement,
                            const struct outcome *outcome)
{
    size_t changes = outcome->simulation->timeline.stages.count - 1;
    double busiest = outcome_busiest(outcome, 0), moved = 0, needless = 0;

    for (size_t stage = 1; stage <= changes; stage++) {
        struct movement movement = outcome_movement(outcome, stage);

        busiest = fmax(busiest, outcome_busiest(outcome, stage));
        moved += movement.moved / (double)changes;
        needless += movement.needless / (double)changes;
    }
    const struct cell row[] = {
        text_cell(placement_name(placement->kind)),
        vnodes_cell(placement),
        ratio_cell(busiest),
        percent_cell(moved),
        percent_cell(needless),
        percent_cell(outcome_hit_ratio(outcome, false)),
        percent_cell(outcome_hit_ratio(outcome, true)),
        integer_cell(lround(outcome->lookup_ns)),
    };
    table_row(table, row);
}

static void add_change_rows(struct table *table, const struct placement *placement,
                            const struct outcome *outcome)
{
    const struct timeline *timeline = &outcome->simulation->timeline;

    for (size_t stage = 1; stage < timeline->stages.count; stage++) {
        struct movement movement = outcome_movement(outcome, stage);
        const struct cell row[] = {
            text_cell(placement_name(placement->kind)),
            vnodes_cell(placement),
            text_cell(timeline->stages.items[stage].change),
            ratio_cell(outcome_busiest(outcome, stage)),
            percent_cell(movement.moved),
            percent_cell(movement.needless),
            percent_cell(movement.least),
        };

        table_row(table, row);
    }
}

static void add_move_rows(struct table *table, const struct outcome *outcome, size_t stage)
{
    const struct simulation *simulation = outcome->simulation;
    const worker_id *from = outcome_owners(outcome, stage - 1),
                    *to = outcome_owners(outcome, stage);

    for (size_t host = 0; host < simulation->list.hosts.count; host++) {
        const struct cell row[] = {
            text_cell(simulation->timeline.stages.items[stage].change),
            text_cell(simulation->list.hosts.items[host].text),
            text_cell(simulation->timeline.names[from[host]]),
            text_cell(simulation->timeline.names[to[host]]),
        };

        if (from[host] != to[host] && !table_row(table, row))
            return;
    }
}

static void for_each_placement(struct table *table, const struct simulation *simulation,
                               const placement_list *placements,
                               void (*add_rows)(struct table *, const struct placement *,
                                                const struct outcome *))
{
    VEC_FOREACH (placement, *placements) {
        struct outcome outcome;

        outcome_compute(&outcome, simulation, placement);
        add_rows(table, placement, &outcome);
        outcome_free(&outcome);
    }
}

void simulation_table_summary(struct table *table, const struct simulation *simulation,
                              const placement_list *placements)
{
    static const char *const columns[] = {"algorithm",    "vnodes",  "busiest",    "moved_pct",
                                          "needless_pct", "hit_pct", "steady_pct", "lookup_ns"};

    table_begin(table, "Placements", columns, COUNT_OF(columns));
    for_each_placement(table, simulation, placements, add_summary_row);
}

void simulation_table_changes(struct table *table, const struct simulation *simulation,
                              const placement_list *placements)
{
    static const char *const columns[] = {"algorithm", "vnodes",       "change",   "busiest",
                                          "moved_pct", "needless_pct", "least_pct"};

    table_begin(table, "Changes", columns, COUNT_OF(columns));
    for_each_placement(table, simulation, placements, add_change_rows);
}

void simulation_table_moves(struct table *table, const struct simulation *simulation,
                            const struct placement *placement)
{
    static const char *const columns[] = {"change", "host", "from", "to"};
    struct outcome outcome;

    table_begin(table, "Moved hosts", columns, COUNT_OF(columns));
    outcome_compute(&outcome, simulation, placement);
    for (size_t stage = 1; stage < simulation->timeline.stages.count; stage++)
        add_move_rows(table, &outcome, stage);
    outcome_free(&outcome);
}

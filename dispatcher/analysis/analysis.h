/* The whole-site analysis: from the crawl's tables to those of store/sql/analysis.sql. */
#pragma once

#include "config/settings.h"
#include "result/result.h"
#include "store/db.h"

/* Replaces any earlier analysis and builds the look-up indexes, in one transaction. It makes no
 * request, and works on an interrupted crawl too. */
bool analysis_run(struct db *db, const struct settings *settings, struct error *error);

/* Before a crawl starts or resumes: writes the catalogue, and drops what analysis_run() made. */
bool analysis_reset(struct db *db, const struct settings *settings, struct error *error);

/* Reading the links back is half of an analysis. A crawl spares it that by giving each row of
 * rc_link here too, in order. The links of a resumed crawl are not all there, and go unused. */
struct link_graph *analysis_links_new(void);
void analysis_links_add(struct link_graph *links, uint32_t block, uint32_t target,
                        const struct link *link);
void analysis_links_free(struct link_graph *links);

/* analysis_run(), which leaves `links` empty. */
bool analysis_run_with_links(struct db *db, const struct settings *settings,
                             struct link_graph *links, struct error *error);

/* What `serve` says of the controller that it served. */
#ifndef CLI_SERVE_VERDICT_H
#define CLI_SERVE_VERDICT_H

#include "cli/run/run.h"

#include <stdio.h>

/** Per kind of misuse, this many different ones are listed. All are counted. */
#define SERVE_MISUSES_LISTED 10

typedef struct serve_mistake {
    sim_misuse first;
    uint64_t count;
} serve_mistake;

/** Starts zeroed. */
typedef struct serve_mistakes {
    serve_mistake items[SIM_MISUSE_KIND_COUNT * SERVE_MISUSES_LISTED];
    size_t count;
} serve_mistakes;

/** True if this one is new and has been listed. */
bool serve_mistakes_add(serve_mistakes *mistakes, const sim_misuse *misuse);

/** Prints the results, as JSON or for people. Returns the exit status. */
int serve_print_verdict(FILE *stream, run *finished, const serve_mistakes *mistakes, bool as_json);

#endif

#include "cli/serve/verdict.h"

#include "cli/commands.h"
#include "cli/report/json.h"
#include "cli/report/plain.h"

#include <inttypes.h>

#define MOST_PROBLEMS_LISTED 20

bool serve_mistakes_add(serve_mistakes *mistakes, const sim_misuse *misuse)
{
    size_t of_its_kind = 0;
    for (size_t i = 0; i < mistakes->count; i++) {
        serve_mistake *mistake = &mistakes->items[i];
        of_its_kind += mistake->first.kind == misuse->kind;
        /* During a dump, one byte is as wrong as another. */
        if (mistake->first.kind == misuse->kind && (mistake->first.number == misuse->number ||
                                                    misuse->kind == SIM_MISUSE_BYTE_DURING_DUMP)) {
            mistake->count++;
            return false;
        }
    }
    if (of_its_kind < SERVE_MISUSES_LISTED) {
        mistakes->items[mistakes->count++] = (serve_mistake){*misuse, 1};
    }
    return of_its_kind < SERVE_MISUSES_LISTED;
}

static json_t *mistakes_json(const serve_mistakes *mistakes)
{
    json_t *list = json_array();
    for (size_t i = 0; i < mistakes->count; i++) {
        const serve_mistake *mistake = &mistakes->items[i];
        char message[256];
        sim_explain_misuse(&mistake->first, message, sizeof message);
        json_array_append_new(list,
                              json_pack("{s:f, s:s, s:I, s:s}", "t_s",
                                        (double)run_round(mistake->first.time_us, 1000) / 1000,
                                        "kind", sim_misuse_name(mistake->first.kind), "count",
                                        (json_int_t)mistake->count, "message", message));
    }
    return list;
}

static void print_mistakes(FILE *stream, const sim_railway *world, const serve_mistakes *mistakes)
{
    uint64_t unlisted = 0;
    for (int kind = 0; kind < SIM_MISUSE_KIND_COUNT; kind++) {
        unlisted += sim_misuse_count(world, (sim_misuse_kind)kind);
    }
    for (size_t i = 0; i < mistakes->count; i++) {
        const serve_mistake *mistake = &mistakes->items[i];
        char message[256];
        sim_explain_misuse(&mistake->first, message, sizeof message);
        fprintf(stream, "Misuse at %.1f s, %" PRIu64 " time%s: %s\n",
                (double)mistake->first.time_us / 1e6, mistake->count, report_plural(mistake->count),
                message);
        unlisted -= mistake->count;
    }
    if (unlisted > 0) {
        fprintf(stream, "... and %" PRIu64 " more\n", unlisted);
    }
}

int serve_print_verdict(FILE *stream, run *finished, const serve_mistakes *mistakes, bool as_json)
{
    const run_results *results = run_results_so_far(finished);
    json_t *result = report_json(run_scenario(finished), results, true);
    if (as_json) {
        json_object_set_new(result, "misuse", mistakes_json(mistakes));
        report_print_json(stream, result);
    } else {
        print_mistakes(stream, run_world(finished), mistakes);
        report_print_problems(stream, result, "", MOST_PROBLEMS_LISTED);
        fprintf(stream, "%s after %.1f seconds, with %zu incident%s\n",
                results->passed ? "Passed" : "FAILED", (double)results->totals.simulated_ms / 1000,
                results->incident_count, report_plural(results->incident_count));
    }
    json_decref(result);
    return results->passed ? CLI_PASSED : CLI_FAILED;
}

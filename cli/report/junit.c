#include "cli/report/junit.h"

#include "cli/report/json.h"

#include <stdlib.h>
#include <string.h>

#define MOST_PROBLEMS 100

/* `text` is UTF-8, since it comes from JSON. XML cannot hold control characters at all. */
static void write_escaped(FILE *stream, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        const char *c = text + i;
        if (strchr("<>&\"'", *c) != NULL) {
            fprintf(stream, "&#%d;", *c);
        } else if (strncmp(c, "\xEF\xBF\xBE", 3) == 0 || strncmp(c, "\xEF\xBF\xBF", 3) == 0) {
            fputc('?', stream);
            i += 2;
        } else {
            fputc((unsigned char)*c < ' ' && *c != '\n' ? '?' : *c, stream);
        }
    }
}

bool junit_open(junit_report *report, const char *path, files_error *error)
{
    *report = (junit_report){0};
    if (path == NULL || !files_output_open(&report->output, path, error)) {
        return path == NULL;
    }
    files_draft_open(&report->cases);
    return true;
}

static void write_failure(FILE *stream, const json_t *result)
{
    files_draft draft;
    FILE *details = files_draft_open(&draft);
    report_print_problems(details, result, "", MOST_PROBLEMS);
    const char *replay = json_string_value(json_object_get(result, "replay"));
    if (replay != NULL) {
        fprintf(details, "Replay: %s\n", replay);
    }
    char *text = files_draft_close(&draft);
    fputs("      <failure message=\"", stream);
    write_escaped(stream, text, strcspn(text, "\n"));
    fputs("\">", stream);
    write_escaped(stream, text, strlen(text));
    fputs("</failure>\n", stream);
    free(text);
}

void junit_add(junit_report *report, const json_t *result)
{
    FILE *stream = report->cases.stream;
    if (stream == NULL) {
        return;
    }
    if (report->name == NULL) {
        report->name = files_format("%s", json_string_value(json_object_get(result, "scenario")));
    }
    const json_t *seed = json_object_get(result, "seed");
    fputs("    <testcase classname=\"", stream);
    write_escaped(stream, report->name, strlen(report->name));
    if (json_is_integer(seed)) {
        fprintf(stream, "\" name=\"seed %" JSON_INTEGER_FORMAT, json_integer_value(seed));
    } else {
        fputs("\" name=\"real track", stream);
    }
    fprintf(stream, "\" time=\"%.3f\">\n",
            json_number_value(json_object_get(result, "simulated_s")));
    report->test_count++;
    if (!json_is_true(json_object_get(result, "passed"))) {
        report->failure_count++;
        write_failure(stream, result);
    }
    fputs("    </testcase>\n", stream);
}

bool junit_close(junit_report *report, files_error *error)
{
    if (report->cases.stream == NULL) {
        return true;
    }
    char *cases = files_draft_close(&report->cases);
    bool written = true;
    if (report->test_count > 0) {
        FILE *stream = report->output.stream;
        fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"",
              stream);
        write_escaped(stream, report->name, strlen(report->name));
        fprintf(stream, "\" tests=\"%zu\" failures=\"%zu\" errors=\"0\">\n%s", report->test_count,
                report->failure_count, cases);
        fputs("  </testsuite>\n</testsuites>\n", stream);
        written = files_output_commit(&report->output, error);
    }
    files_output_discard(&report->output);
    free(cases);
    free(report->name);
    *report = (junit_report){0};
    return written;
}

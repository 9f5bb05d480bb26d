/* The subcommands of `trainctl`, and the option parser that they share.
 * A subcommand is one cli_command in its own file, declared here and listed in commands.c. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "files/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { CLI_PASSED = 0, CLI_FAILED = 1, CLI_BAD_INPUT = 2 };

#define CLI_MAX_OPTIONS 24

typedef struct cli_option {
    const char *name;  /**< Without the dashes. NULL ends a list. */
    const char *value; /**< What --help calls its value; NULL for a flag. */
    const char *help;
    char letter; /**< The short form, or 0. */
} cli_option;

typedef struct cli_command cli_command;

typedef struct cli_arguments {
    const cli_command *command;
    char **operands;
    size_t operand_count;
    const char *values[CLI_MAX_OPTIONS]; /**< Read these with cli_value() and cli_flag(). */
} cli_arguments;

struct cli_command {
    const char *name;     /**< One word, or two as in "track check". */
    const char *operands; /**< As --help shows them: "TRACK FROM TO". */
    const char *summary;
    const char *example; /**< A whole command line. */
    const cli_option *options;
    size_t min_operands;
    size_t max_operands;
    /** Returns the exit status. */
    int (*run)(const cli_arguments *arguments);
};

/** The whole program. Returns the exit status. */
int cli_main(int argc, char **argv);

/** The value of option `name`, or NULL if it was not given or the subcommand has none such. */
const char *cli_value(const cli_arguments *arguments, const char *name);

bool cli_flag(const cli_arguments *arguments, const char *name);

/** Reads option `name` as a whole number, leaving `*number` alone if it was not given.
 *  Prints the reason and returns false if it is not one from `least` to `most`. */
bool cli_number(const cli_arguments *arguments, const char *name, uint64_t least, uint64_t most,
                uint64_t *number);

/** Prints "trainctl SUBCOMMAND: message" on standard error, and returns CLI_BAD_INPUT. */
int cli_bad_input(const cli_arguments *arguments, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/** Prints the error on standard error, and returns CLI_BAD_INPUT. */
int cli_file_error(const files_error *error);

/** Every subcommand, in the order of --help. NULL ends the list. */
extern const cli_command *const cli_commands[];

extern const cli_command cli_run;
extern const cli_command cli_console;
extern const cli_command cli_view;
extern const cli_command cli_replay;
extern const cli_command cli_merge;
extern const cli_command cli_shrink;
extern const cli_command cli_path;
extern const cli_command cli_serve;
extern const cli_command cli_track_export;
extern const cli_command cli_calibrate;
extern const cli_command cli_track_check;
extern const cli_command cli_track_import;
extern const cli_command cli_track_generate;

#endif

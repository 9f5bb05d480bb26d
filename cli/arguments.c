/* Finds the subcommand, parses its options and prints --help. */
#include "cli/commands.h"
#include "trainctl/version.h"

#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What getopt_long() returns for the first long option; clear of every letter. */
#define FIRST_LONG 256
#define CARRY_ON (-1)

static size_t option_count(const cli_command *command)
{
    size_t count = 0;
    while (command->options != NULL && count < CLI_MAX_OPTIONS && command->options[count].name) {
        count++;
    }
    return count;
}

const char *cli_value(const cli_arguments *arguments, const char *name)
{
    for (size_t i = 0; i < option_count(arguments->command); i++) {
        if (strcmp(arguments->command->options[i].name, name) == 0) {
            return arguments->values[i];
        }
    }
    return NULL;
}

bool cli_flag(const cli_arguments *arguments, const char *name)
{
    return cli_value(arguments, name) != NULL;
}

bool cli_number(const cli_arguments *arguments, const char *name, uint64_t least, uint64_t most,
                uint64_t *number)
{
    const char *text = cli_value(arguments, name);
    if (text == NULL) {
        return true;
    }
    char *end = NULL;
    errno = 0;
    uint64_t value = strtoull(text, &end, 10);
    if (!isdigit((unsigned char)text[0]) || *end != '\0' || errno != 0 || value < least ||
        value > most) {
        cli_bad_input(arguments, "--%s '%s': give a whole number from %" PRIu64 " to %" PRIu64,
                      name, text, least, most);
        return false;
    }
    *number = value;
    return true;
}

int cli_bad_input(const cli_arguments *arguments, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    fprintf(stderr, "trainctl %s: ", arguments->command->name);
    vfprintf(stderr, format, values);
    fputc('\n', stderr);
    va_end(values);
    return CLI_BAD_INPUT;
}

int cli_file_error(const files_error *error)
{
    fflush(stdout);
    fprintf(stderr, "%s\n", error->message);
    return CLI_BAD_INPUT;
}

/* Whether `word` is the first word of the command's name. */
static bool in_group(const cli_command *command, const char *word)
{
    size_t length = strcspn(command->name, " ");
    return strlen(word) == length && strncmp(command->name, word, length) == 0;
}

/* Lists the subcommands that start with `group`, or all of them for NULL. */
static void print_commands(FILE *out, const char *group)
{
    fputs("Usage: trainctl COMMAND [OPTION]...\n\nCommands:\n", out);
    const char *example = NULL;
    for (const cli_command *const *command = cli_commands; *command != NULL; command++) {
        if (group == NULL || in_group(*command, group)) {
            fprintf(out, "  %-15s %s\n", (*command)->name, (*command)->summary);
            example = example != NULL ? example : (*command)->example;
        }
    }
    if (example != NULL) {
        fprintf(out, "\nExample:\n  %s\n", example);
    }
    fputs("\n'trainctl COMMAND --help' describes one command; 'trainctl --version' gives the "
          "version.\nExit status: 0 passed, 1 failed, 2 bad input.\n",
          out);
}

static void print_help(const cli_command *command)
{
    printf("Usage: trainctl %s%s%s [OPTION]...\n\n%s\n\nOptions:\n", command->name,
           command->operands[0] != '\0' ? " " : "", command->operands, command->summary);
    for (size_t i = 0; i < option_count(command); i++) {
        const cli_option *option = &command->options[i];
        const char letter[] = {'-', option->letter, ',', ' ', '\0'};
        char form[64];
        snprintf(form, sizeof form, "%s--%s %s", option->letter ? letter : "", option->name,
                 option->value != NULL ? option->value : "");
        printf("  %-22s %s\n", form, option->help);
    }
    printf("  %-22s %s\n\nExample:\n  %s\n", "-h, --help", "Show this help", command->example);
}

static void describe_options(const cli_command *command, struct option *longs, char *letters)
{
    size_t count = option_count(command);
    letters = stpcpy(letters, ":h");
    for (size_t i = 0; i < count; i++) {
        const cli_option *option = &command->options[i];
        longs[i] = (struct option){option->name, option->value ? required_argument : no_argument,
                                   NULL, option->letter ? option->letter : FIRST_LONG + (int)i};
        if (option->letter) {
            *letters++ = option->letter;
            letters = stpcpy(letters, option->value != NULL ? ":" : "");
        }
    }
    longs[count] = (struct option){"help", no_argument, NULL, 'h'};
}

static int reject_option(const cli_arguments *arguments, const char *word)
{
    const cli_command *command = arguments->command;
    char name[64];
    const char *start = word + strspn(word, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    files_guess guess = {.word = name};
    for (size_t i = 0; i < option_count(command); i++) {
        files_guess_offer(&guess, command->options[i].name);
    }
    if (guess.best != NULL) {
        return cli_bad_input(arguments, "unknown option '%s'; did you mean '--%s'?", word,
                             guess.best);
    }
    return cli_bad_input(arguments, "unknown option '%s'; see 'trainctl %s --help'", word,
                         command->name);
}

/* Returns CARRY_ON, or the exit status if there is nothing more to do. */
static int parse_options(int argc, char **argv, cli_arguments *arguments)
{
    const cli_command *command = arguments->command;
    struct option longs[CLI_MAX_OPTIONS + 2] = {{0}};
    char letters[2 * CLI_MAX_OPTIONS + 3] = "";
    describe_options(command, longs, letters);
    optind = 0;
    for (int found; (found = getopt_long(argc, argv, letters, longs, NULL)) != -1;) {
        if (found == 'h') {
            print_help(command);
            return CLI_PASSED;
        }
        if (found == ':') {
            return cli_bad_input(arguments, "%s needs a value; see 'trainctl %s --help'",
                                 argv[optind - 1], command->name);
        }
        if (found == '?') {
            const char letter[] = {'-', (char)optopt, '\0'};
            bool is_short = optopt > 0 && optopt < FIRST_LONG;
            return reject_option(arguments, is_short ? letter : argv[optind - 1]);
        }
        for (size_t i = 0; i < option_count(command); i++) {
            if (longs[i].val == found) {
                arguments->values[i] = longs[i].has_arg ? optarg : "";
            }
        }
    }
    arguments->operands = argv + optind;
    arguments->operand_count = (size_t)(argc - optind);
    return CARRY_ON;
}

static int run_subcommand(const cli_command *command, int argc, char **argv)
{
    cli_arguments arguments = {.command = command};
    int status = parse_options(argc, argv, &arguments);
    if (status != CARRY_ON) {
        return status;
    }
    if (arguments.operand_count < command->min_operands) {
        return cli_bad_input(&arguments, "needs %s, as in: %s", command->operands,
                             command->example);
    }
    if (arguments.operand_count > command->max_operands) {
        return cli_bad_input(&arguments, "unexpected '%s'; it takes %s, as in: %s",
                             arguments.operands[command->max_operands], command->operands,
                             command->example);
    }
    return command->run(&arguments);
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

/* `word` stands where a subcommand of `group` belongs, or any subcommand for NULL. */
static void reject_command(const char *group, const char *word)
{
    files_guess guess = {.word = word};
    const char *meant = NULL;
    for (const cli_command *const *command = cli_commands; *command != NULL; command++) {
        const char *name = (*command)->name;
        const char *space = strchr(name, ' ');
        const char *before = guess.best;
        if (group == NULL || in_group(*command, group)) {
            files_guess_offer(&guess, space != NULL ? space + 1 : name);
        }
        meant = guess.best != before ? name : meant;
    }
    fprintf(stderr, "trainctl: unknown command '%s'", word);
    if (meant != NULL) {
        fprintf(stderr, "; did you mean '%s'?\n", meant);
    } else {
        fputc('\n', stderr);
        print_commands(stderr, group);
    }
}

/* `trainctl help run`. False if the words name no command. */
static bool print_help_on(int count, char **words)
{
    for (const cli_command *const *command = cli_commands; *command != NULL; command++) {
        const char *second = strchr((*command)->name, ' ');
        if (in_group(*command, words[0]) &&
            (second == NULL || (count > 1 && strcmp(second + 1, words[1]) == 0))) {
            print_help(*command);
            return true;
        }
    }
    return false;
}

static int dispatch(int argc, char **argv)
{
    if (argc > 2 && asks_for_help(argv[1]) && print_help_on(argc - 2, argv + 2)) {
        return CLI_PASSED;
    }
    if (argc < 2 || asks_for_help(argv[1])) {
        print_commands(argc < 2 ? stderr : stdout, NULL);
        return argc < 2 ? CLI_BAD_INPUT : CLI_PASSED;
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("trainctl " TCTL_VERSION);
        return CLI_PASSED;
    }
    const char *group = NULL;
    for (const cli_command *const *command = cli_commands; *command != NULL; command++) {
        if (!in_group(*command, argv[1])) {
            continue;
        }
        group = argv[1];
        const char *second = strchr((*command)->name, ' ');
        if (second == NULL) {
            return run_subcommand(*command, argc - 1, argv + 1);
        }
        if (argc > 2 && strcmp(second + 1, argv[2]) == 0) {
            return run_subcommand(*command, argc - 2, argv + 2);
        }
    }
    if (group != NULL && argc > 2 && asks_for_help(argv[2])) {
        print_commands(stdout, group);
        return CLI_PASSED;
    }
    if (group == NULL || argc > 2) {
        reject_command(group, argv[group == NULL ? 1 : 2]);
    } else {
        print_commands(stderr, group);
    }
    return CLI_BAD_INPUT;
}

int cli_main(int argc, char **argv)
{
    int status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "trainctl: cannot write standard output: %s\n", strerror(errno));
        return CLI_BAD_INPUT;
    }
    return status;
}

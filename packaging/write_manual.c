/* Prints the man page, from the same tables as --help. */
#include "cli/commands.h"

#include <stdio.h>

/* Writes text so that roff takes none of it for a request. */
static void text(const char *plain)
{
    fputs("\\&", stdout);
    for (; *plain != '\0'; plain++) {
        if (*plain == '-' || *plain == '\\') {
            fputs(*plain == '-' ? "\\-" : "\\e", stdout);
        } else {
            putchar(*plain);
        }
    }
}

static void describe_option(const cli_option *option)
{
    fputs(".TP\n\\fB", stdout);
    if (option->letter != 0) {
        printf("\\-%c, ", option->letter);
    }
    fputs("\\-\\-", stdout);
    text(option->name);
    fputs("\\fR \\fI", stdout);
    text(option->value != NULL ? option->value : "");
    fputs("\\fR\n", stdout);
    text(option->help);
    putchar('\n');
}

static void describe(const cli_command *command)
{
    printf(".SS trainctl %s ", command->name);
    text(command->operands);
    putchar('\n');
    text(command->summary);
    putchar('\n');
    for (const cli_option *option = command->options; option && option->name; option++) {
        describe_option(option);
    }
    fputs(".PP\n.EX\n", stdout);
    text(command->example);
    fputs("\n.EE\n", stdout);
}

int main(int argc, char **argv)
{
    printf(".TH TRAINCTL 1 \"\" \"trainctl %s\"\n", argc > 1 ? argv[1] : "");
    puts(".SH NAME\n"
         "trainctl \\- drive and simulate a model railway\n"
         ".SH SYNOPSIS\n"
         ".B trainctl\n"
         ".IR COMMAND \" [\" OPTION ]...\n"
         ".SH DESCRIPTION\n"
         "Runs a scenario (a layout, trains and a script) with a controller that keeps the trains\n"
         "apart, against a simulator or real track.\n"
         "A SCENARIO, TRACK or ROSTER is a path, or the name of a shipped one.\n"
         "Every command takes \\fB\\-\\-help\\fR, and \\fBtrainctl \\-\\-version\\fR gives the "
         "version.\n"
         ".SH COMMANDS");
    for (const cli_command *const *command = cli_commands; *command != NULL; command++) {
        describe(*command);
    }
    puts(".SH EXIT STATUS\n"
         ".TP\n0\nPassed.\n"
         ".TP\n1\nAn incident, a failed \\fBexpect\\fR, a refused command or the time limit.\n"
         ".TP\n2\nBad input.\n"
         ".SH ENVIRONMENT\n"
         ".TP\n.B NO_COLOR\nTurns off colour in the terminal.\n"
         ".TP\n.B TRAINCTL_FONTS\nA folder with the DejaVu fonts, for the window.\n"
         ".SH FILES\n"
         ".TP\n.I PREFIX/share/trainctl\nThe shipped layouts, rosters and scenarios.\n"
         ".TP\n.I PREFIX/share/doc/trainctl\nThe manual: commands, file formats and the library.");
    return fflush(stdout) != 0 || ferror(stdout) != 0;
}

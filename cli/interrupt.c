#include "cli/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

static atomic_bool interrupted;

static void note_interrupt(int signal_number)
{
    (void)signal_number;
    interrupted = true;
}

void cli_catch_interrupts(bool insist)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGQUIT};
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        struct sigaction action;
        sigaction(signals[i], NULL, &action);
        bool under_nohup = signals[i] == SIGHUP && action.sa_handler == SIG_IGN;
        if (under_nohup || (signals[i] == SIGQUIT && !insist)) {
            continue;
        }
        action = (struct sigaction){.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
        if (signals[i] == SIGINT && !insist) {
            action.sa_flags |= (int)SA_RESETHAND;
        }
        sigemptyset(&action.sa_mask);
        sigaction(signals[i], &action, NULL);
    }
}

bool cli_interrupted(void)
{
    return interrupted;
}

/* Ctrl-C, a kill and a closed terminal, as a flag that a long job looks at. */
#ifndef CLI_INTERRUPT_H
#define CLI_INTERRUPT_H

#include <stdbool.h>

/** The exit status of an interrupted job, as shells give it. */
#define CLI_INTERRUPTED 130

/** From now on those signals, and a broken pipe, only set the flag and end any sleep. A second
 *  Ctrl-C ends the program unless `insist`, which is for jobs that must stop real trains first. */
void cli_catch_interrupts(bool insist);

bool cli_interrupted(void);

#endif

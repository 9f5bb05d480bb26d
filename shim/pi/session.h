/* A controller at work on the Pi: its link, its console and its recording. */
#ifndef SHIM_PI_SESSION_H
#define SHIM_PI_SESSION_H

#include "shim/pi/editor.h"
#include "shim/pi/railways.h"

/** Runs on an open link until `q`, with the trains stopped. Returns at once, having said why, if
 *  the controller cannot be made. */
void pi_run_session(const pi_railway *railway, tctl_protocol protocol, pi_editor *editor);

#endif

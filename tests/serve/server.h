/* `trainctl serve` as a process of its own, with train 24 at C13+300 on waterloo-a, in `ideal`. */
#ifndef TESTS_SERVE_SERVER_H
#define TESTS_SERVE_SERVER_H

#include "tests/support/suite.h"

#include <jansson.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/types.h>

typedef struct server {
    pid_t pid;
    FILE *output;
    FILE *log;
    char first_line[512]; /**< Of its log, without the newline. */
} server;

/** A scenario with these script lines, each ended by `;`. Free it. */
char *scenario_text(const char *script);

/** Starts it with --json, and with `option` unless that is NULL. Returns once it has spoken. */
server server_start(const char *script, const char *url, const char *option);

/** The port that it says it listens on. */
uint16_t server_port(const server *self);

/** Reads its log up to a line that has `words`. */
void server_await(server *self, const char *words);

/** Sends `signal` unless that is 0, and checks the exit status. Returns its JSON, or NULL. */
json_t *server_finish(server *self, int signal, int status);

/** A socket of `type` that is connected to a port of 127.0.0.1. */
int dial(int type, uint16_t port);

#define PUT(fd, ...) put(fd, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))
void put(int fd, const uint8_t *bytes, size_t count);

/** Blocks until `count` bytes are in. */
void take(int fd, uint8_t *bytes, size_t count);

/** The text under `key` in item `index` of one of a result's lists. */
const char *listed(const json_t *result, const char *list, size_t index, const char *key);

#endif

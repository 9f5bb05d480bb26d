#include "tests/serve/server.h"

#include "files/error.h"

#include <arpa/inet.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

char *scenario_text(const char *script)
{
    char *text = files_format("format: 1\ntrack: waterloo-a\nworld: ideal\n"
                              "trains: [{id: 24, at: C13+300}]\nscript: |\n  %s\n",
                              script);
    for (char *end = NULL; (end = strchr(text, ';')) != NULL;) {
        *end = '\0';
        char *longer = files_format("%s\n  %s", text, end + 1);
        free(text);
        text = longer;
    }
    return text;
}

server server_start(const char *script, const char *url, const char *option)
{
    char path[] = "/tmp/trainctl-serve-XXXXXX";
    int file = mkstemp(path);
    char *text = scenario_text(script);
    put(file, (const uint8_t *)text, strlen(text));
    free(text);
    close(file);

    int output[2] = {-1, -1};
    int log[2] = {-1, -1};
    ck_assert(pipe(output) == 0 && pipe(log) == 0);
    server self = {.pid = fork()};
    if (self.pid == 0) {
        dup2(output[1], STDOUT_FILENO);
        dup2(log[1], STDERR_FILENO);
        execl(COMMAND_PATH, "trainctl", "serve", path, "--json", "--listen", url, option, NULL);
        _exit(127);
    }
    close(output[1]);
    close(log[1]);
    self.output = fdopen(output[0], "r");
    self.log = fdopen(log[0], "r");
    ck_assert_ptr_nonnull(fgets(self.first_line, sizeof self.first_line, self.log));
    self.first_line[strcspn(self.first_line, "\n")] = '\0';
    unlink(path);
    return self;
}

uint16_t server_port(const server *self)
{
    ck_assert_msg(strncmp(self->first_line, "listening on ", 13) == 0, "%s", self->first_line);
    return (uint16_t)strtoul(strrchr(self->first_line, ':') + 1, NULL, 10);
}

void server_await(server *self, const char *words)
{
    char line[512];
    do {
        ck_assert_msg(fgets(line, sizeof line, self->log) != NULL, "it never said '%s'", words);
    } while (strstr(line, words) == NULL);
}

json_t *server_finish(server *self, int signal, int status)
{
    if (signal != 0) {
        kill(self->pid, signal);
    }
    json_t *result = json_loadf(self->output, 0, NULL);
    int ending = 0;
    waitpid(self->pid, &ending, 0);
    fclose(self->output);
    fclose(self->log);
    ck_assert(WIFEXITED(ending));
    ck_assert_int_eq(WEXITSTATUS(ending), status);
    return result;
}

int dial(int type, uint16_t port)
{
    struct sockaddr_in address = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {0}};
    int fd = socket(AF_INET, type | SOCK_CLOEXEC, 0);
    ck_assert_int_eq(connect(fd, (struct sockaddr *)&address, sizeof address), 0);
    return fd;
}

void put(int fd, const uint8_t *bytes, size_t count)
{
    ck_assert_int_eq(write(fd, bytes, count), (ssize_t)count);
}

void take(int fd, uint8_t *bytes, size_t count)
{
    for (size_t have = 0; have < count;) {
        ssize_t more = read(fd, &bytes[have], count - have);
        ck_assert_int_gt(more, 0);
        have += (size_t)more;
    }
}

const char *listed(const json_t *result, const char *list, size_t index, const char *key)
{
    const json_t *item = json_array_get(json_object_get(result, list), index);
    const char *text = json_string_value(json_object_get(item, key));
    return text != NULL ? text : "";
}

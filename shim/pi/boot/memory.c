/* The four functions that a compiler may call in any C program. With the MMU off, an unaligned
 * access faults, so they use words only where both addresses allow it. */
#include <stddef.h>
#include <stdint.h>

typedef uint64_t __attribute__((may_alias)) word;

void *memcpy(void *to, const void *from, size_t count);
void *memmove(void *to, const void *from, size_t count);
void *memset(void *to, int value, size_t count);
int memcmp(const void *left, const void *right, size_t count);

void *memmove(void *to, const void *from, size_t count)
{
    uint8_t *target = to;
    const uint8_t *source = from;
    if ((uintptr_t)to - (uintptr_t)from < count) {
        while (count-- > 0) {
            target[count] = source[count];
        }
        return to;
    }
    size_t at = 0;
    if (((uintptr_t)to | (uintptr_t)from) % sizeof(word) == 0) {
        for (; at + sizeof(word) <= count; at += sizeof(word)) {
            *(word *)(target + at) = *(const word *)(source + at);
        }
    }
    for (; at < count; at++) {
        target[at] = source[at];
    }
    return to;
}

void *memcpy(void *to, const void *from, size_t count)
{
    return memmove(to, from, count);
}

void *memset(void *to, int value, size_t count)
{
    uint8_t *target = to;
    size_t at = 0;
    if (value == 0 && (uintptr_t)to % sizeof(word) == 0) {
        for (; at + sizeof(word) <= count; at += sizeof(word)) {
            *(word *)(target + at) = 0;
        }
    }
    for (; at < count; at++) {
        target[at] = (uint8_t)value;
    }
    return to;
}

int memcmp(const void *left, const void *right, size_t count)
{
    const uint8_t *a = left;
    const uint8_t *b = right;
    for (size_t at = 0; at < count; at++) {
        if (a[at] != b[at]) {
            return a[at] - b[at];
        }
    }
    return 0;
}

#include "files/landmarks.h"

#include <string.h>

typedef struct cursor {
    const char *next;
    const char *end;
    files_position at;
} cursor;

static void step(cursor *source)
{
    if (*source->next++ == '\n') {
        source->at.line++;
        source->at.column = 1;
    } else if (((unsigned char)*source->next & 0xC0U) != 0x80U) {
        source->at.column++;
    }
}

static bool seek(cursor *source, char wanted)
{
    while (source->next < source->end && *source->next != wanted) {
        step(source);
    }
    return source->next < source->end;
}

void files_find_landmarks(files_node *scalar, const char *start, const char *end, bool is_block)
{
    cursor source = {start, end, scalar->at};
    if (is_block) {
        seek(&source, '\n');
    }
    files_landmark *marks = NULL;
    size_t count = 0;
    files_landmark here = {0};
    /* YAML only drops characters and changes spaces, so the rest appear in the file in order. */
    for (size_t i = 0; scalar->text[i] != '\0'; i++) {
        char c = scalar->text[i];
        if (c == '\n') {
            here.text_line++;
            here.offset = i + 1;
        } else if (c != ' ' && c != '\t' && seek(&source, c)) {
            bool new_text_line = count == 0 || marks[count - 1].text_line != here.text_line;
            if (new_text_line || marks[count - 1].at.line != source.at.line) {
                here.offset = new_text_line ? here.offset : i;
                here.at = source.at;
                int indent = (int)(i - here.offset);
                here.at.column = here.at.column > indent ? here.at.column - indent : 1;
                marks = files_grow(marks, count, sizeof *marks);
                marks[count++] = here;
            }
            step(&source);
        }
    }
    scalar->landmarks = marks;
    scalar->landmark_count = count;
}

/** How many landmarks lie before both the offset and the line of text. */
static size_t count_before(const files_node *scalar, size_t offset, size_t text_line)
{
    size_t low = 0;
    size_t high = scalar->landmark_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const files_landmark *mark = &scalar->landmarks[middle];
        if (mark->offset < offset && mark->text_line < text_line) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

files_position files_line_position(const files_node *scalar, size_t index)
{
    if (scalar->landmark_count == 0) {
        return scalar->at;
    }
    size_t before = count_before(scalar, SIZE_MAX, index);
    const files_landmark *mark =
        &scalar->landmarks[before < scalar->landmark_count ? before : before - 1];
    /* A blank line has no landmark, so count from its neighbour. */
    files_position at = mark->at;
    at.line += (int)index - (int)mark->text_line;
    at.line = at.line < scalar->at.line ? scalar->at.line : at.line;
    return at;
}

files_position files_text_position(const files_node *scalar, size_t offset)
{
    size_t before = count_before(scalar, offset + 1, SIZE_MAX);
    files_landmark mark =
        before == 0 ? (files_landmark){.at = scalar->at} : scalar->landmarks[before - 1];
    mark.at.column += (int)(offset - mark.offset);
    return mark.at;
}

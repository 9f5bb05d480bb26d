#include "console/print.h"

typedef struct field {
    bool left;
    bool plus;
    char fill;
    size_t width;
} field;

tctl_text tctl_text_in(char *buffer, size_t size)
{
    buffer[0] = '\0';
    return (tctl_text){buffer, size, 0};
}

static void put(tctl_text *text, char c)
{
    if (text->length + 1 < text->size) {
        text->chars[text->length++] = c;
        text->chars[text->length] = '\0';
    }
}

static void put_field(tctl_text *text, field form, const char *string)
{
    size_t length = tctl_string_length(string);
    for (size_t i = length; !form.left && i < form.width; i++) {
        put(text, form.fill);
    }
    for (size_t i = 0; i < length; i++) {
        put(text, string[i]);
    }
    for (size_t i = length; form.left && i < form.width; i++) {
        put(text, ' ');
    }
}

static void put_number(tctl_text *text, field form, long long number)
{
    char digits[22] = "";
    char *first = &digits[sizeof digits - 1];
    uint64_t size = number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
    do {
        *--first = (char)('0' + size % 10);
        size /= 10;
    } while (size > 0);
    if (number < 0 || form.plus) {
        *--first = number < 0 ? '-' : '+';
    }
    put_field(text, form, first);
}

static const char *read_field(const char *format, field *form)
{
    *form = (field){.fill = ' '};
    for (; *format == '-' || *format == '+' || *format == '0'; format++) {
        form->left |= *format == '-';
        form->plus |= *format == '+';
        if (*format == '0') {
            form->fill = '0';
        }
    }
    for (; tctl_is_digit(*format); format++) {
        form->width = form->width * 10 + (size_t)(*format - '0');
    }
    return format;
}

void tctl_vprint(tctl_text *text, const char *format, va_list values)
{
    for (; *format != '\0'; format++) {
        if (*format != '%') {
            put(text, *format);
            continue;
        }
        field form;
        format = read_field(format + 1, &form);
        switch (*format) {
        case 's': put_field(text, form, va_arg(values, const char *)); break;
        case 'c': put(text, (char)va_arg(values, int)); break;
        case 'd': put_number(text, form, va_arg(values, int)); break;
        case 'l':
            format += 2;
            put_number(text, form, va_arg(values, long long));
            break;
        default: put(text, *format); break;
        }
    }
}

void tctl_print(tctl_text *text, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    tctl_vprint(text, format, values);
    va_end(values);
}

void tctl_print_break(tctl_text *text)
{
    if (text->length > 0) {
        put(text, '\n');
    }
}

void tctl_print_seconds(tctl_text *text, tctl_us time_us)
{
    long long tenths = time_us > 0 ? (time_us + 50000) / 100000 : 0;
    tctl_print(text, "%lld.%lld s", tenths / 10, tenths % 10);
}

void tctl_print_hex(tctl_text *text, uint8_t byte)
{
    static const char digits[] = "0123456789abcdef";
    put(text, digits[byte / 16]);
    put(text, digits[byte % 16]);
}

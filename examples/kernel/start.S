/* Sets up a stack and calls C. QEMU's memory starts out zero, so .bss needs no clearing. */
    .section .text.start, "ax"
    .global pi_start
pi_start:
    adr x0, pi_start
    mov sp, x0
    bl kernel_main
1:  wfi
    b 1b

    .section .note.GNU-stack, "", %progbits

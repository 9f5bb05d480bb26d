/* The image's first instructions, its exception vectors, and what C cannot say. */

    .section .text.start, "ax"
    .global pi_start
pi_start:
    /* The firmware and QEMU start core 0 alone, at EL2, with the MMU off. */
    mrs x0, CurrentEL
    cmp x0, #(2 << 2)
    b.ne at_el1
    mov x0, #(1 << 31)              /* EL1 is 64-bit. */
    msr hcr_el2, x0
    mov x0, #0x3C5                  /* EL1 with its own stack, and everything masked. */
    msr spsr_el2, x0
    adr x0, at_el1
    msr elr_el2, x0
    eret
at_el1:
    /* The instruction cache is on. Unaligned accesses fault in QEMU too, as they do on the Pi. */
    ldr w0, =(0x30D50A00 | 1 << 12 | 1 << 1)
    ic iallu
    dsb sy
    msr sctlr_el1, x0
    adr x0, vectors
    msr vbar_el1, x0
    isb
    adr x0, pi_start
    mov sp, x0
    /* Memory survives a warm start. */
    ldr x0, =pi_bss_start
    ldr x1, =pi_bss_end
1:  cmp x0, x1
    b.hs 2f
    stp xzr, xzr, [x0], #16
    b 1b
2:  bl pi_main

    .global pi_mask_interrupts, pi_unmask_interrupts, pi_wait_for_interrupt
pi_mask_interrupts:
    msr daifset, #2
    ret
pi_unmask_interrupts:
    msr daifclr, #2
    isb
    ret
pi_wait_for_interrupt:
    dsb sy
    wfi
    ret

fault:
    adr x0, pi_start                /* The stack may be what went wrong. */
    mov sp, x0
    mrs x0, esr_el1
    mrs x1, elr_el1
    bl pi_fault

/* Moves the registers that a C function may change. */
    .macro scratch_registers move
    \move x0, x1, [sp, #0]
    \move x2, x3, [sp, #16]
    \move x4, x5, [sp, #32]
    \move x6, x7, [sp, #48]
    \move x8, x9, [sp, #64]
    \move x10, x11, [sp, #80]
    \move x12, x13, [sp, #96]
    \move x14, x15, [sp, #112]
    \move x16, x17, [sp, #128]
    \move x18, x30, [sp, #144]
    .endm

interrupt:
    sub sp, sp, #160
    scratch_registers stp
    bl pi_interrupt
    scratch_registers ldp
    add sp, sp, #160
    eret

    .macro vector target, count
    .rept \count
    .balign 128
    b \target
    .endr
    .endm

    .balign 2048
vectors:
    vector fault, 5
    vector interrupt, 1             /* An IRQ taken from EL1 with its own stack. */
    vector fault, 10

    .section .note.GNU-stack, "", %progbits

/* A flat image at 0x80000. The stack grows down from there. */
ENTRY(pi_start)
PHDRS { code PT_LOAD FLAGS(5); data PT_LOAD FLAGS(6); }
SECTIONS {
    . = 0x80000;
    .text : { KEEP(*(.text.start)) *(.text*) } :code
    .rodata : { *(.rodata*) } :code
    .data : ALIGN(16) { *(.data*) } :data
    .bss (NOLOAD) : ALIGN(16) {
        pi_bss_start = .;
        *(.bss*) *(COMMON)
        . = ALIGN(16);
        pi_bss_end = .;
    } :data
    /* Memory that needs no clearing. */
    .spare (NOLOAD) : { pi_spare_start = .; . += 64M; pi_spare_end = .; } :data
    /DISCARD/ : { *(.comment) *(.note*) *(.eh_frame*) }
}

# A toolchain file: bare-metal AArch64 with Debian's gcc-aarch64-linux-gnu.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
# With the MMU off an unaligned access faults, and nothing saves the floating-point registers.
set(CMAKE_C_FLAGS_INIT "-ffreestanding -mgeneral-regs-only -mstrict-align -fno-pie \
-fno-stack-protector -fno-asynchronous-unwind-tables -fno-unwind-tables \
-ffunction-sections -fdata-sections")
set(CMAKE_EXE_LINKER_FLAGS_INIT "-nostdlib -static -no-pie -Wl,--gc-sections,--build-id=none")

# The library inside a kernel, with no CMake and no libc. In two terminals:
#   trainctl serve railway.yaml --listen tcp:
#   make run
# ROOT is the checkout of trainctl: name it if this folder has been copied or installed.
ROOT ?= ../..
OUT ?= build
TRAINCTL ?= trainctl
PORT ?= 3018
CROSS ?= aarch64-linux-gnu-

# The first line, with --gc-sections, leaves out all that the kernel does not use.
CFLAGS = -Os -flto -fomit-frame-pointer -ffunction-sections -fdata-sections \
	-std=c11 -Wall -Wextra -ffreestanding -mgeneral-regs-only -mstrict-align -fno-pie \
	-fno-stack-protector -fno-tree-loop-distribute-patterns \
	-I$(ROOT)/libtrainctl/include -I$(ROOT)/libtrainctl/src
LDFLAGS = -nostdlib -static -no-pie -flto-partition=one -Wl,--gc-sections,--build-id=none \
	-T $(ROOT)/shim/pi/boot/kernel.ld

LIBRARY = $(wildcard $(ROOT)/libtrainctl/src/*.c $(ROOT)/libtrainctl/src/*/*.c)
KERNEL = start.S kernel.c $(OUT)/memory.o

$(OUT)/kernel8.img: $(KERNEL) train_task.c $(OUT)/tables.c $(LIBRARY)
	$(CROSS)gcc $(CFLAGS) $(LDFLAGS) -o $(OUT)/kernel.elf $^
	$(CROSS)objcopy -O binary $(OUT)/kernel.elf $@

# The compiler emits calls to memcpy and its kin late, when -flto would have thrown them away.
$(OUT)/memory.o: $(ROOT)/shim/pi/boot/memory.c
	mkdir -p $(OUT)
	$(CROSS)gcc $(CFLAGS) -fno-lto -c -o $@ $<

$(OUT)/tables.c:
	mkdir -p $(OUT)
	$(TRAINCTL) track export waterloo-a --c --roster waterloo -o $@

.PHONY: run
run: $(OUT)/kernel8.img
	qemu-system-aarch64 -M raspi3b -kernel $< -display none -no-reboot \
		-serial stdio -serial tcp:127.0.0.1:$(PORT),nodelay=on

# The Pi 4's drivers, built for this machine and run against models of their devices.
file(GLOB drivers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shim/pi/drivers/*.c)
trainctl_check_suites(trainctl_shim)
target_sources(pi_test_support PRIVATE ${drivers} ${PROJECT_SOURCE_DIR}/shim/pi/editor.c
  ${PROJECT_SOURCE_DIR}/shim/pi/board_pi4.c)

# The rest of the bare-metal C, compiled only for the sake of this compiler's warnings and lint.
file(GLOB others CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shim/pi/*.c
  ${PROJECT_SOURCE_DIR}/shim/pi/boot/*.c ${PROJECT_SOURCE_DIR}/examples/kernel/*.c)
add_library(pi_compile_check OBJECT ${others})
trainctl_target(pi_compile_check)
target_compile_options(pi_compile_check PRIVATE -ffreestanding)
target_include_directories(pi_compile_check PRIVATE
  ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/libtrainctl/src)
target_link_libraries(pi_compile_check PRIVATE trainctl)

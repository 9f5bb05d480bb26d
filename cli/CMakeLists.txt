file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.c$")
add_library(trainctl_cli STATIC ${sources})
trainctl_hosted_target(trainctl_cli)
target_compile_definitions(trainctl_cli PRIVATE TRAINCTL_VERSION="${PROJECT_VERSION}")

pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(LIBEDIT REQUIRED IMPORTED_TARGET libedit)
target_link_libraries(trainctl_cli PRIVATE PkgConfig::LIBEDIT)
find_package(Threads REQUIRED)
target_link_libraries(trainctl_cli PUBLIC trainctl PkgConfig::JANSSON Threads::Threads m)
foreach(part sim files shim calibrate viz)
  target_link_libraries(trainctl_cli PUBLIC $<TARGET_NAME_IF_EXISTS:trainctl_${part}>)
endforeach()

add_executable(trainctl_command main.c)
trainctl_hosted_target(trainctl_command)
set_target_properties(trainctl_command PROPERTIES
  OUTPUT_NAME trainctl
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_link_libraries(trainctl_command PRIVATE trainctl_cli)

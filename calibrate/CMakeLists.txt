pkg_check_modules(CMINPACK REQUIRED IMPORTED_TARGET cminpack)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(trainctl_calibrate STATIC ${sources})
trainctl_hosted_target(trainctl_calibrate)
target_include_directories(trainctl_calibrate PRIVATE ${PROJECT_SOURCE_DIR}/libtrainctl/src)
target_link_libraries(trainctl_calibrate PUBLIC trainctl_files PRIVATE PkgConfig::CMINPACK)

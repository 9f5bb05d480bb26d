pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(trainctl_files STATIC ${sources})
trainctl_hosted_target(trainctl_files)
target_link_libraries(trainctl_files PUBLIC trainctl PkgConfig::JANSSON m PRIVATE PkgConfig::YAML)

# Programs look for shipped data above themselves, so the build tree gets an installation's shape.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/trainctl)
foreach(kind tracks rosters scenarios)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${kind} ${PROJECT_BINARY_DIR}/share/trainctl/${kind}
       SYMBOLIC)
endforeach()

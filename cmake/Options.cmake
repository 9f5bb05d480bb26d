# What to build. Inside another project the default is the two libraries, which need only a C
# compiler. At the top level it is everything whose dependencies are there.
include(CMakeDependentOption)

option(TRAINCTL_WERROR "Treat warnings as errors" OFF)

if(CMAKE_SYSTEM_NAME STREQUAL "Generic")
  set(hosted OFF)
else()
  set(hosted ON)
endif()
cmake_dependent_option(TRAINCTL_PI "Build the Raspberry Pi images" OFF "NOT hosted" OFF)
option(TRAINCTL_SIM "Build the simulator library" ${hosted})
cmake_dependent_option(TRAINCTL_COMMAND "Build the trainctl command" ${PROJECT_IS_TOP_LEVEL}
  TRAINCTL_SIM OFF)

set(window_modules sdl2>=2.0.18 SDL2_ttf>=2.0.18 SDL2_image cglm)
if(TRAINCTL_COMMAND)
  find_package(PkgConfig)
  pkg_check_modules(COMMAND_NEEDS QUIET yaml-0.1 jansson cminpack libedit)
  if(NOT COMMAND_NEEDS_FOUND)
    message(FATAL_ERROR
      "Cannot build the command without pkg-config, libyaml, jansson, cminpack and libedit. Run "
      "scripts/install-packages, or configure with -DTRAINCTL_COMMAND=OFF for the libraries alone.")
  endif()
  pkg_check_modules(WINDOW QUIET IMPORTED_TARGET ${window_modules})
  pkg_check_modules(CHECK QUIET IMPORTED_TARGET check)
  pkg_check_modules(TEST_NEEDS QUIET check vterm)
endif()

# An option that is on by default when `found` is true, and an error when it is on without it.
function(trainctl_optional_part name what found needs)
  if(found)
    set(default ON)
  else()
    set(default OFF)
  endif()
  cmake_dependent_option(${name} "Build ${what}" ${default} TRAINCTL_COMMAND OFF)
  if(${name} AND NOT found)
    message(FATAL_ERROR "Cannot build ${what} without ${needs}. "
      "Run scripts/install-packages, or configure with -D${name}=OFF.")
  elseif(TRAINCTL_COMMAND AND NOT ${name})
    message(STATUS "Leaving out ${what}; with ${needs} installed, -D${name}=ON adds it")
  endif()
  set(${name} ${${name}} PARENT_SCOPE)
endfunction()

trainctl_optional_part(TRAINCTL_WINDOW "the window" "${WINDOW_FOUND}"
  "SDL2, SDL2_ttf, SDL2_image and cglm")
trainctl_optional_part(TRAINCTL_TESTS "the tests and benchmarks" "${TEST_NEEDS_FOUND}"
  "Check and libvterm")

cmake_dependent_option(TRAINCTL_FUZZ "Build everything for libFuzzer; needs clang" OFF
  TRAINCTL_COMMAND OFF)
if(TRAINCTL_FUZZ)
  add_compile_options(-O1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
add_library(trainctl STATIC ${sources})
add_library(trainctl::trainctl ALIAS trainctl)
trainctl_target(trainctl)
target_include_directories(trainctl
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE src)

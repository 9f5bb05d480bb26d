file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(trainctl_sim STATIC ${sources})
add_library(trainctl::sim ALIAS trainctl_sim)
trainctl_hosted_target(trainctl_sim)
# The library's headers only: the simulator shares no code with the controller.
target_include_directories(trainctl_sim
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/libtrainctl/include>)
target_compile_options(trainctl_sim PRIVATE -fno-math-errno)
target_link_libraries(trainctl_sim PUBLIC m)

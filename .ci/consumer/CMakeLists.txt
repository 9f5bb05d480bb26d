# A user's project. It takes trainctl from the git URL in SOURCE, or else from an installation.
cmake_minimum_required(VERSION 3.21)
project(consumer C)

if(SOURCE)
  include(FetchContent)
  FetchContent_Declare(trainctl GIT_REPOSITORY ${SOURCE} GIT_TAG ${COMMIT})
  FetchContent_MakeAvailable(trainctl)
else()
  find_package(trainctl 0.1 REQUIRED)
endif()

# RAILWAY is the output of `trainctl track export --c`.
add_executable(consumer main.c ${RAILWAY})
target_link_libraries(consumer PRIVATE trainctl::trainctl trainctl::sim)

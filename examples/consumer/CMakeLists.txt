# A user's project. It takes trainctl from the git URL in SOURCE, or else from an installation.
#   trainctl track export waterloo-a --c --roster waterloo -o railway.c
#   cmake -S . -B build && cmake --build build && build/consumer
cmake_minimum_required(VERSION 3.21)
project(consumer C)

if(SOURCE)
  set(COMMIT main CACHE STRING "The branch, tag or commit to take")
  include(FetchContent)
  FetchContent_Declare(trainctl GIT_REPOSITORY ${SOURCE} GIT_TAG ${COMMIT})
  FetchContent_MakeAvailable(trainctl)
else()
  find_package(trainctl 0.1 REQUIRED)
endif()

set(RAILWAY railway.c CACHE STRING "The output of trainctl track export --c")
add_executable(consumer main.c ${RAILWAY})
target_link_libraries(consumer PRIVATE trainctl::trainctl trainctl::sim)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(trainctl_viz STATIC ${sources})
trainctl_hosted_target(trainctl_viz)
# Without errno to set, a square root is one instruction, and the canvas takes one per pixel.
target_compile_options(trainctl_viz PRIVATE -fno-math-errno)
# SDL.h otherwise pulls in every x86 intrinsic, which triples the time to compile a file.
target_compile_definitions(trainctl_viz PUBLIC SDL_DISABLE_IMMINTRIN_H)
target_link_libraries(trainctl_viz PUBLIC trainctl trainctl_files trainctl_sim PkgConfig::WINDOW m)

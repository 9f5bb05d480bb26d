# The compiler settings that every target of the project shares.
function(trainctl_target target)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes
    -Wvla -Wundef -Wformat=2
    # Fused multiply-add rounds differently, which would make a run depend on the compiler.
    -ffp-contract=off
    $<$<BOOL:${TRAINCTL_WERROR}>:-Werror>)
endfunction()

# The same, for code that runs on an operating system. It includes headers as "sim/sim.h".
function(trainctl_hosted_target target)
  trainctl_target(${target})
  target_compile_definitions(${target} PRIVATE _XOPEN_SOURCE=700)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
endfunction()

pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)

# Makes each test_*.c of the calling folder a Check program, linked to the given libraries.
# The folder's other .c files are shared between its programs.
function(trainctl_check_suites)
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  file(GLOB suites CONFIGURE_DEPENDS test_*.c)
  file(GLOB shared CONFIGURE_DEPENDS *.c)
  list(FILTER shared EXCLUDE REGEX "/test_[^/]*$")
  set(support ${folder}_test_support)
  add_library(${support} STATIC ${PROJECT_SOURCE_DIR}/tests/support/main.c ${shared})
  trainctl_hosted_target(${support})
  target_link_libraries(${support} PUBLIC ${ARGN} PkgConfig::CHECK m)
  target_include_directories(${support} PUBLIC ${PROJECT_SOURCE_DIR}/libtrainctl/src)
  target_compile_definitions(${support} PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  # Check's own macros trip these.
  target_compile_options(${support} PUBLIC
    $<$<C_COMPILER_ID:Clang>:-Wno-gnu-zero-variadic-macro-arguments>)
  foreach(suite ${suites})
    get_filename_component(name ${suite} NAME_WE)
    string(REGEX REPLACE "^test_" "" name ${name})
    add_executable(test_${folder}_${name} ${suite})
    trainctl_hosted_target(test_${folder}_${name})
    target_link_libraries(test_${folder}_${name} PRIVATE ${support})
    add_test(NAME ${folder}.${name} COMMAND test_${folder}_${name})
  endforeach()
endfunction()

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(folder ${folders})
  get_filename_component(folder ${folder} DIRECTORY)
  add_subdirectory(${folder})
endforeach()

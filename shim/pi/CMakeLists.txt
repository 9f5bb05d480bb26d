# kernel8.img for a Raspberry Pi 4, and qemu/kernel8.img for QEMU's raspi3b.
enable_language(ASM)

set(TRAINCTL_PI_RAILWAYS
  "waterloo-a=waterloo;waterloo-b=waterloo;waterloo-d=waterloo;kiel=waterloo;marklinsim=marklinsim"
  CACHE STRING "TRACK=ROSTER pairs to compile in: shipped names, or paths from the source folder")
set(TRAINCTL_HOST_COMMAND "" CACHE FILEPATH "A trainctl for this machine; built here if empty")

set(host_command ${TRAINCTL_HOST_COMMAND})
set(host_target "")
if(NOT host_command)
  include(ExternalProject)
  set(host_command ${PROJECT_BINARY_DIR}/host/bin/trainctl)
  set(host_target host)
  ExternalProject_Add(host
    SOURCE_DIR ${PROJECT_SOURCE_DIR}
    BINARY_DIR ${PROJECT_BINARY_DIR}/host
    CMAKE_ARGS -DCMAKE_BUILD_TYPE=Debug -DTRAINCTL_WINDOW=OFF -DTRAINCTL_TESTS=OFF
    BUILD_ALWAYS ON
    BUILD_BYPRODUCTS ${host_command}
    INSTALL_COMMAND "")
endif()

# Each railway becomes a C file of tables, and railways.c lists them.
set(tables "")
set(declarations "")
set(entries "")
foreach(railway ${TRAINCTL_PI_RAILWAYS})
  if(NOT railway MATCHES "^([^=\"\\]+)=([^=\"\\]+)$")
    message(FATAL_ERROR "TRAINCTL_PI_RAILWAYS: '${railway}' is not TRACK=ROSTER; "
      "write it like waterloo-a=waterloo")
  endif()
  set(track ${CMAKE_MATCH_1})
  set(roster ${CMAKE_MATCH_2})
  set(inputs "")
  foreach(candidate ${track} tracks/${track}.yaml ${roster} rosters/${roster}.yaml)
    get_filename_component(candidate ${candidate} ABSOLUTE BASE_DIR ${PROJECT_SOURCE_DIR})
    if(EXISTS ${candidate})
      list(APPEND inputs ${candidate})
    endif()
  endforeach()
  list(LENGTH tables index)
  set(name pi_railway_${index})
  add_custom_command(OUTPUT ${name}.c
    COMMAND ${host_command} track export ${track} --c --roster ${roster} --prefix ${name}
      -o ${CMAKE_CURRENT_BINARY_DIR}/${name}.c
    DEPENDS ${host_command} ${host_target} ${inputs}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    VERBATIM)
  list(APPEND tables ${name}.c)
  string(APPEND declarations
    "extern const tctl_layout ${name}_layout;\nextern const tctl_roster ${name}_roster;\n")
  string(APPEND entries "    {\"${roster}\", &${name}_layout, &${name}_roster},\n")
endforeach()
configure_file(railways.c.in railways.c @ONLY)

file(GLOB sources CONFIGURE_DEPENDS *.c boot/*.c boot/*.S drivers/*.c ../pacer.c)
list(FILTER sources EXCLUDE REGEX "/board_[^/]*$")
add_library(trainctl_pi OBJECT ${sources} ${tables} railways.c)
trainctl_target(trainctl_pi)
target_include_directories(trainctl_pi PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(trainctl_pi PRIVATE ${PROJECT_SOURCE_DIR}/libtrainctl/src)
target_link_libraries(trainctl_pi PUBLIC trainctl)
# Otherwise the compiler may turn the loop inside memset into a call of memset.
set_source_files_properties(boot/memory.c PROPERTIES
  COMPILE_OPTIONS -fno-tree-loop-distribute-patterns)

function(trainctl_pi_image board image)
  set(script ${CMAKE_CURRENT_SOURCE_DIR}/boot/kernel.ld)
  add_executable(${board}.elf board_${board}.c)
  trainctl_target(${board}.elf)
  target_link_libraries(${board}.elf PRIVATE trainctl_pi)
  target_link_options(${board}.elf PRIVATE -T ${script})
  set_target_properties(${board}.elf PROPERTIES LINK_DEPENDS ${script})
  add_custom_command(TARGET ${board}.elf POST_BUILD
    COMMAND ${CMAKE_OBJCOPY} -O binary $<TARGET_FILE:${board}.elf> ${image}
    BYPRODUCTS ${image}
    VERBATIM)
endfunction()

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/qemu)
trainctl_pi_image(pi4 ${PROJECT_BINARY_DIR}/kernel8.img)
trainctl_pi_image(qemu ${PROJECT_BINARY_DIR}/qemu/kernel8.img)
configure_file(boot/config.txt ${PROJECT_BINARY_DIR}/config.txt COPYONLY)

pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)

# The system's Python comes first: it is the one that sees the distribution's packages.
find_program(PYTHON_PROGRAM python3 HINTS /usr/bin REQUIRED)

file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  penumbra_configure(${name})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(${name} PRIVATE TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
  if(name STREQUAL "test_library")
    target_link_libraries(${name} PRIVATE libpenumbra PkgConfig::libraries PkgConfig::cmocka Threads::Threads m)
  else()
    target_link_libraries(${name} PRIVATE penumbra_core PkgConfig::cmocka)
  endif()
  add_test(NAME unit.${name} COMMAND ${name})
  set_tests_properties(unit.${name} PROPERTIES LABELS unit)
endforeach()

add_executable(map_dump cli/map_dump.c)
penumbra_configure(map_dump)
target_link_libraries(map_dump PRIVATE penumbra_core)

file(GLOB command_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(source ${command_tests})
  get_filename_component(name ${source} NAME_WE)
  add_test(NAME cli.${name} COMMAND ${PYTHON_PROGRAM} -m pytest ${source})
  set_tests_properties(cli.${name} PROPERTIES LABELS cli ENVIRONMENT
    "PENUMBRA=$<TARGET_FILE:penumbra>;PYTHONDONTWRITEBYTECODE=1")
endforeach()

# So that the compiler's warnings and the linters see the example.
add_executable(embed ${PROJECT_SOURCE_DIR}/examples/embed/embed.c)
penumbra_configure(embed)
target_link_libraries(embed PRIVATE libpenumbra)

# Most of these compile many kernels, or start a browser or a build. `./run.sh test` leaves them to `--all`.
set(long_tests almanac cloud_light clouds denoiser install manual map_files page_in_viewer pages photometry
               points raster_against_traced scenes viewer)
list(TRANSFORM long_tests PREPEND cli.test_)
set_property(TEST ${long_tests} APPEND PROPERTY LABELS long)

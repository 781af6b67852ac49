cmake_minimum_required(VERSION 3.21)
project(example C)
find_package(prolate 0.1 REQUIRED)
add_executable(example example.c)
target_link_libraries(example prolate::prolate m)

# An installed program takes the shared library with it.
install(TARGETS example)
get_target_property(form prolate::prolate TYPE)
if(NOT form STREQUAL STATIC_LIBRARY)
  install(IMPORTED_RUNTIME_ARTIFACTS prolate::prolate DESTINATION bin)
  set_target_properties(example PROPERTIES INSTALL_RPATH "$ORIGIN")
endif()

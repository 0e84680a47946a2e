# Programs that check the engine without Node. checks.ts runs them.
add_library(support STATIC support/cases.cpp support/singer.cpp)
target_include_directories(support PUBLIC .)
target_link_libraries(support PUBLIC engine)

set(programs feedback fuzz handover sharing tuning)
if(INTONATE_SANITIZE)
  list(APPEND programs allocations canary)
endif()
foreach(program ${programs})
  add_executable(${program} ${program}.cpp)
  target_link_libraries(${program} PRIVATE support)
endforeach()

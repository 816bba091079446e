# A user's CMake project.
cmake_minimum_required(VERSION 3.16)
project(consumer C CXX)
find_package(siglq 1.0 REQUIRED)

add_executable(shared first.c)
target_link_libraries(shared PRIVATE siglq::siglq)

add_executable(static first.c)
target_link_libraries(static PRIVATE siglq::static)

add_executable(wrapper wrapper.cpp)
target_compile_features(wrapper PRIVATE cxx_std_17)
target_link_libraries(wrapper PRIVATE siglq::siglq)

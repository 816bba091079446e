private_include = include_directories('.')

# GSL's own flags name gslcblas, a reference BLAS that would shadow OpenBLAS in a host's link.
gsl_found = dependency('gsl', include_type: 'system')
gsl_dep = declare_dependency(
  dependencies: [
    gsl_found.partial_dependency(compile_args: true, includes: true),
    cc.find_library('gsl', dirs: gsl_found.get_variable('libdir')),
  ],
)
cc.has_header('Random123/threefry.h', required: true)

library_deps = [openblas_dep, gsl_dep, m_dep, threads_dep]
library_args = strict_args + ['-fno-math-errno']

sources = files(
  'core/arena.c',
  'core/blas.c',
  'core/check.c',
  'core/context.c',
  'core/limit.c',
  'core/parallel.c',
  'core/status.c',
)

libsiglq = library(
  'siglq',
  sources,
  c_args: library_args,
  include_directories: [public_include, private_include],
  dependencies: library_deps,
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  install: true,
)

siglq_dep = declare_dependency(link_with: libsiglq, include_directories: public_include)
meson.override_dependency('siglq', siglq_dep)

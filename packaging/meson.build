# What users' builds need in order to find the installed library.

install_headers(public_headers, subdir: 'siglq')

# A static link of LAPACK's eigenvalues brings in libgfortran's printing, which needs libquadmath.
# OpenBLAS's flags leave that out and come after ours, so the symbol is asked for by name.
quadmath = cc.find_library('quadmath', required: false).found() ? ['-Wl,-u,quadmath_snprintf', '-lquadmath'] : []

# GSL is named by its library, not its package, whose flags would bring gslcblas.
import('pkgconfig').generate(
  name: 'siglq',
  description: 'Linear-quadratic stochastic control with path signatures',
  version: meson.project_version(),
  libraries: ['-L${libdir}', '-lsiglq'],
  libraries_private: ['-L' + gsl_found.get_variable('libdir'), '-lgsl'] + quadmath + ['-lm', '-ldl', '-pthread'],
  requires_private: 'openblas',
)

cmake_dir = get_option('libdir') / 'cmake' / 'siglq'
cmake_settings = {
  'VERSION': meson.project_version(),
  'MAJOR': meson.project_version().split('.')[0],
  'POINTER_SIZE': cc.sizeof('void *'),
  'LIBDIR': get_option('prefix') / get_option('libdir'),
  'INCLUDEDIR': get_option('prefix') / get_option('includedir'),
}
foreach name : ['siglq-config.cmake', 'siglq-config-version.cmake']
  configure_file(
    input: name + '.in',
    output: name,
    configuration: cmake_settings,
    format: 'cmake@',
    install_dir: cmake_dir,
  )
endforeach

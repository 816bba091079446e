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

library_deps = [openblas_dep, gsl_dep, m_dep, threads_dep, dependency('dl')]
library_args = strict_args + ['-fno-math-errno']

# A layer includes only those before it.
layers = [
  'core',
  'words',
  'tensor',
  'signature',
  'feature',
  'driver',
  'qp',
  'control',
  'problem',
  'language',
  'ode',
  'riccati',
  'step',
  'limit',
  'engine',
  'rollout',
  'evaluate',
  'descent',
  'fit',
  'calendar',
  'report',
]
sources = []
# Each of these is compiled once for each instruction set; a context picks one at run time.
kernel_sources = []
foreach layer : layers
  subdir(layer)
endforeach

instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  library_args += '-DSLQ_HAVE_X86_KERNELS'
  instruction_sets += {
    'avx2': ['-DSLQ_BUILD_AVX2', '-mavx2', '-mfma'],
    'avx512': ['-DSLQ_BUILD_AVX512', '-mavx512f', '-mfma'],
  }
endif
if get_option('fuzzers')
  library_args += '-fsanitize=fuzzer-no-link'
endif

part_settings = {
  'include_directories': [public_include, private_include],
  'gnu_symbol_visibility': 'hidden',
  'pic': true,
}
part_objects = []
foreach name, flags : instruction_sets
  part_objects += static_library(
    'kernels_' + name,
    kernel_sources,
    c_args: library_args + flags,
    kwargs: part_settings,
  ).extract_all_objects(recursive: false)
endforeach

libsiglq = library(
  'siglq',
  sources,
  objects: part_objects,
  c_args: library_args,
  include_directories: [public_include, private_include],
  dependencies: library_deps,
  gnu_symbol_visibility: 'hidden',
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'siglq.map',
  link_depends: 'siglq.map',
  install: true,
  kwargs: library_settings,
)

library_objects = [libsiglq.extract_objects(sources), part_objects]

siglq_dep = declare_dependency(link_with: libsiglq, include_directories: public_include)
meson.override_dependency('siglq', siglq_dep)

project(
  'siglq',
  'c',
  version: '1.2.0',
  license: 'BSD-3-Clause',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'cpp_std=c++17', 'buildtype=release', 'warning_level=3', 'default_library=both'],
)

cc = meson.get_compiler('c')

# Multiplies and adds fuse only where the source says so: every kernel then samples the same paths.
add_project_arguments('-D_DEFAULT_SOURCE', '-ffp-contract=off', language: 'c')

strict_args = cc.get_supported_arguments(
  '-Wcast-qual',
  '-Wconversion',
  '-Wdouble-promotion',
  '-Wformat=2',
  '-Wmissing-prototypes',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wundef',
  '-Wvla',
  '-Wwrite-strings',
)

strict_cpp_args = ['-Wcast-qual', '-Wconversion', '-Wold-style-cast', '-Wshadow']

public_headers = []
foreach name : [
  'calendar',
  'control',
  'core',
  'driver',
  'live',
  'lq',
  'qp',
  'report',
  'result',
  'siglq',
  'signature',
  'solver',
  'tensor',
  'words',
]
  public_headers += files('include' / 'siglq' / name + '.h')
endforeach
public_headers += files('include/siglq/siglq.hpp')
public_include = include_directories('include')
m_dep = cc.find_library('m', required: false)
threads_dep = dependency('threads')
openblas_dep = dependency('openblas', include_type: 'system')

# A wheel carries the library inside the Python package, and nothing for C programs to link.
if get_option('python')
  subdir('python')
  library_settings = {'install_dir': python_package_dir}
  subdir('lib')
  subdir_done()
endif

library_settings = {'version': meson.project_version()}
subdir('lib')
subdir('packaging')

# As a subproject, build the library alone unless the parent asks for more.
wanted = {}
foreach name : ['command', 'examples', 'mpi', 'tests']
  wanted += {name: get_option(name).disable_auto_if(meson.is_subproject())}
endforeach

subdir('tools')
subdir('examples')
subdir('tests')

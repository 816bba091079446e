check_dep = dependency('check', required: wanted['tests'], include_type: 'system')
test_jansson_dep = dependency('jansson', required: wanted['tests'])
if not check_dep.found() or not test_jansson_dep.found()
  subdir_done()
endif

cases = meson.current_source_dir() / 'cases'
instrumented = get_option('b_sanitize') != 'none' or get_option('b_coverage')
test_args = [
  '-DCASES="@0@"'.format(cases),
  '-DPROJECT_VERSION="@0@"'.format(meson.project_version()),
  '-DINSTRUMENTED=@0@'.format(instrumented.to_int()),
]
test_deps = [check_dep, test_jansson_dep, openblas_dep, gsl_dep, m_dep, threads_dep]
support = static_library(
  'support',
  'support/closed_loop.c',
  'support/fixtures.c',
  'support/oracle.c',
  'support/support.c',
  c_args: test_args,
  include_directories: public_include,
  dependencies: test_deps,
)
support_dep = declare_dependency(
  link_with: support,
  compile_args: test_args,
  include_directories: ['support', public_include],
  dependencies: test_deps,
)

# A sanitizer cannot see how OpenBLAS's own threads meet, since it was built without one.
test_env = get_option('b_sanitize') != 'none' ? {'OPENBLAS_NUM_THREADS': '1'} : {}

library_tests = [
  'words/words',
  'tensor/algebra',
  'driver/drivers',
  'driver/fractional',
  'feature/features',
  'control/closed_loop',
  'control/live',
  'control/saving',
  'problem/problem',
  'problem/tables',
  'riccati/gain',
  'evaluate/backtest',
  'evaluate/certificate',
  'fit/automatic',
  'fit/constraints',
  'fit/feedback',
  'fit/hedging',
  'fit/limits',
  'fit/rounding',
  'fit/solve',
  'fit/validation',
]
subdir('core')
subdir('signature')
subdir('qp')
subdir('calendar')
subdir('live')
subdir('language')
subdir('limit')
subdir('engine')
subdir('descent')
subdir('report')
foreach name : library_tests
  program = executable(name.underscorify(), name + '.c', dependencies: [support_dep, siglq_dep])
  test(name, program, suite: 'library', env: test_env, timeout: 1200)
endforeach

subdir('host')
subdir('abi')
subdir('examples')
subdir('cli')
subdir('fuzz')
subdir('bench')

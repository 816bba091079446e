# The siglq command. It uses the library's public API and nothing else of it.

siglq_command = disabler()

command_deps = [
  dependency('jansson', version: '>= 2.11', required: wanted['command'], include_type: 'system'),
  cc.find_library('csv', has_headers: 'csv.h', required: wanted['command']),
  dependency('iconv', required: wanted['command']),
]
foreach command_dep : command_deps
  if not command_dep.found()
    subdir_done()
  endif
endforeach
command_deps += [siglq_dep, m_dep]
command_args = strict_args + ['-D_GNU_SOURCE']

subdir('csv')

# The readers of problems and CSV, which the tests and the fuzzers link too.
command_readers = static_library(
  'readers',
  csv_sources,
  'encoding.c',
  'input.c',
  'json/coefficients.c',
  'json/entries.c',
  'json/keys.c',
  'json/node.c',
  'json/outline.c',
  'load.c',
  'pool.c',
  'progress.c',
  'session.c',
  'unicode.c',
  c_args: command_args + (get_option('fuzzers') ? ['-fsanitize=fuzzer-no-link'] : []),
  dependencies: command_deps,
)
command_readers_dep = declare_dependency(
  link_with: command_readers,
  include_directories: '.',
  compile_args: '-D_GNU_SOURCE',
  dependencies: command_deps,
)

# The manual's tables of flags are also those of --help and of the manual page.
describe_flags = [find_program('awk'), '-f', '@INPUT@']
configure_file(
  input: ['flags.awk', '../docs/command.md'],
  output: 'flags.inc',
  command: describe_flags,
  capture: true,
)
install_man(
  configure_file(
    input: ['flags.awk', '../docs/command.md', 'siglq.1.in'],
    output: 'siglq.1',
    command: describe_flags,
    capture: true,
  ),
)

siglq_command = executable(
  'siglq',
  'certificate.c',
  'driver.c',
  'help.c',
  'job.c',
  'main.c',
  'options.c',
  'output.c',
  'plot/chart.c',
  'plot/earnings.c',
  'plot/fan.c',
  'plot/histogram.c',
  'plot/panels.c',
  'plot/plot.c',
  'report.c',
  'signals.c',
  'solver.c',
  'tables.c',
  'threads.c',
  'trajectory.c',
  'values.c',
  c_args: strict_args,
  dependencies: [command_readers_dep, openblas_dep],
  install: true,
  # So that the command finds the library under any prefix.
  install_rpath: get_option('prefix') == '/usr' ? '' : get_option('prefix') / get_option('libdir'),
)

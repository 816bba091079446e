# Tests of the command: each program runs it, or links its readers.

if is_disabler(siglq_command)
  subdir_done()
endif

cli_harness = static_library(
  'harness',
  'harness.c',
  c_args: strict_args,
  dependencies: [check_dep, command_readers_dep],
)

cli_tests = [
  'cases',
  'descent',
  'feedback',
  'feedback_real',
  'limits',
  'outputs',
  'paths',
  'plot',
  'problem',
  'series',
  'series_calendar',
  'series_real',
  'series_text',
  'series_vendors',
  'series_windows',
  'usage',
  'words',
  'workflow',
]
foreach name : cli_tests
  test(
    'cli-' + name,
    executable(
      'test_' + name,
      'test_' + name + '.c',
      c_args: strict_args,
      link_with: cli_harness,
      dependencies: [support_dep, command_readers_dep],
    ),
    args: [siglq_command, cases],
    suite: 'cli',
    timeout: 600,
  )
endforeach

# libFuzzer targets. As tests they make a short seeded run, and write to the build directory only.
# For a longer one: build/tests/fuzz/fuzz_series -max_total_time=600 NEW_FOLDER tests/fuzz/seeds

if not get_option('fuzzers')
  subdir_done()
endif
assert(not is_disabler(siglq_command), 'The fuzzers need the command: set -Dcommand=enabled.')

fuzz_seeds = {
  'control': [
    'level-2.control',
    'open-loop.control',
    '../../fixtures/control-format-2.siglq',
    '../../fixtures/control-format-2-extras.siglq',
  ],
  'paths': ['paths-lookback.csv', 'paths-plain.csv', 'paths-utf16.csv'],
  'problem': ['problem-full.json', 'problem-scalar.json'],
  'series': [
    'series-aligned.csv',
    'series-autumn.csv',
    'series-bare.csv',
    'series-clock.csv',
    'series-cp1252.csv',
    'series-desk.csv',
    'series-notes.csv',
    'series-stacked.csv',
    'series-tiers.csv',
  ],
  'snapshot': ['endless.snapshot'],
  'words': ['words-full.lq', '../../cases/storage.lq', '../../cases/hedge.lq', '../../cases/order.lq'],
}

foreach name, seeds : fuzz_seeds
  seed_paths = []
  foreach seed : seeds
    seed_paths += meson.current_source_dir() / 'seeds' / seed
  endforeach
  test(
    'fuzz-' + name,
    executable(
      'fuzz_' + name,
      'fuzz_' + name + '.c',
      'harness.c',
      c_args: strict_args + ['-fsanitize=fuzzer'],
      include_directories: private_include,
      link_args: '-fsanitize=fuzzer',
      dependencies: command_readers_dep,
    ),
    args: ['-seed=1', '-max_total_time=10', '-max_len=2560', '-timeout=20', '-seed_inputs=' + ','.join(seed_paths)],
    env: {'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1', 'OPENBLAS_NUM_THREADS': '1'},
    workdir: meson.current_build_dir(),
    suite: 'fuzz',
    timeout: 300,
  )
endforeach

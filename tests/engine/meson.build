library_tests += ['engine/brownian', 'engine/extras', 'engine/held', 'engine/truncated']

# It reaches inside the library, to settle any problem and to give the gain its tasks.
test(
  'engine/settlement',
  executable(
    'engine_settlement',
    'discrete.c',
    'settlement.c',
    objects: library_objects,
    include_directories: private_include,
    dependencies: [support_dep, library_deps],
  ),
  suite: 'library',
  env: test_env,
  timeout: 1200,
)

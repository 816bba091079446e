library_tests += ['signature/one_path', 'signature/signatures']

# The kernels' own interface is not exported.
test(
  'signature/solo',
  executable(
    'signature_solo',
    'solo.c',
    objects: library_objects,
    c_args: library_args,
    include_directories: private_include,
    dependencies: [support_dep, library_deps],
  ),
  suite: 'library',
  env: test_env,
)

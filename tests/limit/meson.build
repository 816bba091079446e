# These reach inside the library, to give bands to controls that no fit would make.
foreach name, link_args : {'plans': ['-Wl,--wrap=calloc'], 'random': []}
  test(
    'limit/' + name,
    executable(
      'limit_' + name,
      name + '.c',
      'wild.c',
      objects: library_objects,
      include_directories: private_include,
      link_args: link_args,
      dependencies: [support_dep, library_deps],
    ),
    suite: 'library',
    env: test_env,
    timeout: 1200,
  )
endforeach

benchmark(
  'limits',
  executable(
    'bench-limits',
    '../bench/limits.c',
    objects: library_objects,
    include_directories: [public_include, private_include],
    dependencies: library_deps,
  ),
)

# These reach inside the library, to give bands to controls that no fit would make.
foreach name : ['random']
  test(
    'limit/' + name,
    executable(
      'limit_' + name,
      name + '.c',
      'wild.c',
      objects: library_objects,
      include_directories: private_include,
      dependencies: [support_dep, library_deps],
    ),
    suite: 'library',
    env: test_env,
    timeout: 1200,
  )
endforeach

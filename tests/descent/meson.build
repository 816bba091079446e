# These reach inside the library, for the slope and for feedback alone.
ledgers = static_library('ledgers', 'ledgers.c', dependencies: support_dep)
foreach name : ['choice', 'ledger', 'processes', 'promises', 'sight', 'slope']
  test(
    'descent/' + name,
    executable(
      'descent_' + name,
      name + '.c',
      objects: library_objects,
      link_with: ledgers,
      include_directories: private_include,
      dependencies: [support_dep, library_deps],
    ),
    suite: 'library',
    env: {'OPENBLAS_NUM_THREADS': '1'},
    timeout: 1200,
  )
endforeach

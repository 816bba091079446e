library_tests += ['core/context']

# These reach inside the library, and the linker sends the named calls to their wrappers.
wrapped = {
  'openblas': ['-Wl,--wrap=openblas_get_parallel,--wrap=openblas_get_config,--wrap=dlsym'],
  'process': [],
  'write': ['-Wl,--wrap=access,--wrap=fsetxattr,--wrap=fsync,--wrap=open64'],
}
inside = {}
foreach name, link_args : wrapped
  inside += {
    name: executable(
      'core_' + name,
      name + '.c',
      c_args: '-D_GNU_SOURCE',
      objects: library_objects,
      include_directories: private_include,
      link_args: link_args,
      dependencies: [support_dep, library_deps],
    ),
  }
  test('core/' + name, inside[name], suite: 'library', env: {'OPENBLAS_NUM_THREADS': '1'}, timeout: 600)
endforeach

foreach build : ['serial', 'wide', 'only-wide']
  test(
    'core/openblas-' + build,
    inside['openblas'],
    suite: 'library',
    env: {'OPENBLAS_NUM_THREADS': '1', 'PRETEND_OPENBLAS': build},
    timeout: 600,
  )
endforeach

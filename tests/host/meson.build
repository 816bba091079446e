# The library as a guest in a host's process, and under faults.

guest = executable(
  'guest',
  'guest.c',
  'jobs.c',
  c_args: '-D_GNU_SOURCE',
  link_args: '-Wl,--no-as-needed',
  link_with: shared_library('impostor', 'impostor.c'),
  dependencies: [support_dep, siglq_dep],
)

modes = executable('modes', 'modes.c', 'jobs.c', c_args: '-D_GNU_SOURCE', dependencies: [support_dep, siglq_dep])

faults = executable(
  'faults',
  'faults.c',
  'jobs.c',
  objects: library_objects,
  include_directories: private_include,
  link_args: '-Wl,--wrap=calloc,--wrap=free,--wrap=pthread_create,--wrap=pthread_mutex_lock',
  dependencies: support_dep,
)

nulls = executable('nulls', 'nulls.c', dependencies: [support_dep, siglq_dep])

programs = {'guest': guest, 'modes': modes, 'faults': faults, 'nulls': nulls}
if add_languages('cpp', required: wanted['tests'], native: false)
  programs += {'wrapper': executable('wrapper', 'wrapper.cpp', dependencies: [support_dep, siglq_dep])}
endif

foreach name, program : programs
  test('host/' + name, program, suite: 'library', env: test_env, timeout: 1200)
endforeach

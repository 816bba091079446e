# The library as a guest in a host's process, and under faults.

jobs_dep = declare_dependency(
  link_with: static_library('jobs', 'jobs.c', 'ledger_jobs.c', dependencies: support_dep),
  dependencies: support_dep,
)

guest = executable(
  'guest',
  'guest.c',
  c_args: '-D_GNU_SOURCE',
  link_args: '-Wl,--no-as-needed',
  link_with: shared_library('impostor', 'impostor.c'),
  dependencies: [jobs_dep, siglq_dep],
)

modes = executable('modes', 'modes.c', c_args: '-D_GNU_SOURCE', dependencies: [jobs_dep, siglq_dep])

faults = executable(
  'faults',
  'faults.c',
  objects: library_objects,
  link_args: '-Wl,--wrap=calloc,--wrap=free,--wrap=pthread_create,--wrap=pthread_mutex_lock',
  dependencies: jobs_dep,
)

nulls = executable('nulls', 'nulls.c', dependencies: [support_dep, siglq_dep])

programs = {'guest': guest, 'modes': modes, 'faults': faults, 'nulls': nulls}
if add_languages('cpp', required: wanted['tests'], native: false)
  programs += {'wrapper': executable('wrapper', 'wrapper.cpp', dependencies: [support_dep, siglq_dep])}
endif

# These are among the longest tests, so they start first.
foreach name, program : programs
  test('host/' + name, program, suite: 'library', env: test_env, timeout: 1200, priority: 1)
endforeach

# These make their controls by hand, so they see the inside of one.
foreach name : ['snapshot', 'ticks']
  program = executable(
    'live_' + name,
    name + '.c',
    'made.c',
    include_directories: private_include,
    dependencies: [support_dep, siglq_dep],
  )
  test('live/' + name, program, suite: 'library', env: test_env, timeout: 1200)
endforeach

# These make their controls by hand, so they see the inside of one.
foreach name : ['snapshot', 'ticks', 'year']
  program = executable(
    'live_' + name,
    name + '.c',
    'made.c',
    include_directories: private_include,
    dependencies: [support_dep, siglq_dep],
  )
  test('live/' + name, program, suite: 'library', env: test_env, timeout: 1200)
endforeach

if 'battery' in examples
  test(
    'examples/battery',
    find_program('battery.sh'),
    args: [siglq_command, examples['battery'], cases],
    env: test_env,
    suite: 'examples',
    timeout: 600,
  )
endif

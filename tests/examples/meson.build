# What each example must print: closed forms, published figures, and gains that are far from chance.

expected = {
  'execution': ['holdout 0\.08[0-9]*, against 0\.10', '^ 1\.00 .* -?0\.0[0-9]*$'],
  'first': ['cost 452\.302579'],
  'paper_brownian': ['L=5 .* 482\.364 ', 'controls is 452\.302577498'],
  'shuffle': ['<b, S> += 2\.8125$', 'shuffle b, S> = 2\.8125$'],
  'signature': ['^area 1$'],
  'two_dimensional': ['L=7 +79\.24186 .* 54\.46746 ', 'controls is 54\.4535404284'],
  'wrapper': ['holdout cost 0\.20[0-9]*, baseline 0\.3', 'tick refused: times must increase'],
}
if not instrumented
  expected += {
    'paper_fractional': ['L=5 .* 1\.0[4-6][0-9]*$', 'exact .* 1\.0[4-6][0-9]*$'],
    'tracking': ['^0\.25 +0\.20[0-9]* +0\.2[12]', '^0\.5 +0\.12[0-9]* +0\.12'],
  }
endif

foreach name, patterns : expected
  if name in examples
    test(
      'examples/' + name,
      find_program('expect.sh'),
      args: [examples[name], patterns],
      env: test_env,
      suite: 'examples',
      timeout: 600,
    )
  endif
endforeach

mpirun = find_program('mpirun', required: wanted['mpi'])
if 'mpi' in examples and mpirun.found()
  test(
    'examples/mpi',
    find_program('ranks.sh'),
    args: [mpirun.full_path(), examples['mpi']],
    suite: 'examples',
    timeout: 600,
  )
endif

if 'live' in examples
  test(
    'examples/tutorial',
    find_program('tutorial.sh'),
    args: [siglq_command, examples['live'], meson.project_source_root()],
    suite: 'examples',
    timeout: 600,
  )
endif

# What each example must print: closed forms, published figures, and gains that are far from chance.

expected = {
  'execution': ['holdout 0\.08[0-9]*, against 0\.09', '100% fills,  0\.0% is left unsold$', '80% fills,  [0-3]\..* said so'],
  'first': ['cost 0\.402., which is 0\.0[3-5]% above'],
  'hedge': ['Premium 0\.(39[7-9]|40[01]).* of 0\.05[0-3], and without the hedge of 0\.5[789]'],
  'mean_variance': ['^ +2 +1\.2[0-3][0-9] +0\.2[1-4]'],
  'vwap': ['^0\.95 +18\.0% +1[78]\.'],
  'paper_brownian': ['L=5 .* 482\.364 ', 'controls is 452\.302577498'],
  'shuffle': ['<b, S> += 2\.8125$', 'shuffle b, S> = 2\.8125$'],
  'signature': ['^area 1$'],
  'two_dimensional': ['L=7 +79\.24186 .* 54\.46746 ', 'controls is 54\.4535404284'],
  'wrapper': ['holdout cost 0\.20[0-9]*, baseline 0\.21', 'times must increase', '= -2, at its limit', 'after a missed tick'],
}
if not instrumented
  expected += {
    'paper_fractional': ['L=5 .* 1\.06[01].$', 'L=5 .* 0\.09[2-6].$', 'feedback +4\.[6-9].* 0\.7[3-8]..$', 'is 1\.051796'],
    'tracking': ['^0\.25 +0\.20[23]. +0\.2[12]', '^0\.5 +0\.122. +0\.122'],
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
    'examples/manual',
    find_program('manual.sh'),
    args: [siglq_command, examples['live'], meson.project_source_root()],
    env: test_env,
    suite: 'examples',
    timeout: 600,
  )
endif

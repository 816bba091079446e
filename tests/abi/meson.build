# compare.sh makes its own build, so .ci/run calls it.

test('abi/headers', find_program('headers.sh'), args: meson.project_source_root(), suite: 'abi')

if get_option('default_library') != 'static' and not instrumented
  shared_arguments = [
    get_option('default_library') == 'both' ? libsiglq.get_shared_lib() : libsiglq,
    meson.project_source_root(),
  ]
  test('abi/symbols', find_program('symbols.sh'), args: shared_arguments, suite: 'abi')
  foreach release : ['1.0.0', '1.1.0']
    test(
      'abi/programs-' + release,
      find_program('programs.sh'),
      args: [release] + shared_arguments + (is_disabler(siglq_command) ? [] : ['command']),
      suite: 'abi',
      timeout: 600,
    )
  endforeach
  test(
    'abi/old-reader',
    find_program('old-reader.sh'),
    args: [siglq_command, meson.project_source_root()],
    suite: 'abi',
    timeout: 600,
  )
endif

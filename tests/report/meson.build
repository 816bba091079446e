# localedef reports the categories that the source leaves out with status 1. Where it cannot make
# the locale at all, the one test that needs it says that it is skipped.
comma_locale = custom_target(
  'comma',
  input: 'comma.locale',
  output: 'comma',
  command: ['sh', '-c', 'mkdir -p "$1"; localedef -c --quiet -i "$0" "$1" || true', '@INPUT@', '@OUTPUT@'],
)
test(
  'report/report',
  executable('report', 'report.c', dependencies: [support_dep, siglq_dep]),
  depends: comma_locale,
  env: test_env + {'LOCPATH': meson.current_build_dir()},
  suite: 'library',
  timeout: 1200,
)

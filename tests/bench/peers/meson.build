# Our controls beside those that a practitioner would use in their place.

peers = {
  'storage': ['storage.c', 'battery.c', 'mpc.c'],
  'hedge': ['hedge.c'],
}
foreach name, files : peers
  benchmark(
    name,
    executable(
      'bench-' + name,
      files,
      'contest.c',
      c_args: '-DRECIPES="@0@"'.format(meson.project_source_root() / 'examples/recipes'),
      include_directories: '..',
      link_with: bench_common,
      dependencies: bench_deps,
    ),
    env: {'OPENBLAS_NUM_THREADS': '1'},
    timeout: 1800,
  )
endforeach

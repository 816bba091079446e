# `meson test --benchmark --verbose` prints each figure beside its reference.

bench_deps = [siglq_dep, openblas_dep, gsl_dep, m_dep, dependency('dl')]
bench_common = static_library('bench', 'batches.c', 'bench.c', 'peak.c', 'peer.c', 'problems.c', dependencies: bench_deps)

benchmarks = {
  'signatures': [],
  'one_path': [],
  'solves': [siglq_command, cases],
  'feedback': [siglq_command, cases],
  'descent': [],
  'live': [],
}
foreach name, arguments : benchmarks
  benchmark(
    name,
    executable('bench-' + name, name + '.c', link_with: bench_common, dependencies: bench_deps),
    args: arguments,
    env: {'OPENBLAS_NUM_THREADS': '1'},
    timeout: 1800,
  )
endforeach

subdir('reading')
subdir('peers')

# `meson test --benchmark --verbose` prints each figure beside its reference.
bench_deps = [siglq_dep, m_dep, dependency('dl')]
bench_common = static_library('bench', 'bench.c', 'peer.c', dependencies: bench_deps)

benchmark(
  'signatures',
  executable('bench-signatures', 'signatures.c', link_with: bench_common, dependencies: bench_deps),
  timeout: 900,
)

library_tests += ['language/mistakes', 'language/printing', 'language/reading']

benchmark(
  'parsing',
  executable('bench-parsing', 'parsing.c', dependencies: [siglq_dep, m_dep]),
  env: {'OPENBLAS_NUM_THREADS': '1'},
  timeout: 600,
)

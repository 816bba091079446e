benchmark(
  'reading',
  executable('bench-reading', 'reading.c', dependencies: m_dep),
  args: [siglq_command, cases / 'tracking.json'],
  timeout: 1800,
)

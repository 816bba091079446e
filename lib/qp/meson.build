sources += files(
  'balance.c',
  'certificate.c',
  'cholesky.c',
  'edges.c',
  'factor.c',
  'point.c',
  'program.c',
  'project.c',
  'qp.c',
  'ratio.c',
  'simplex.c',
  'verdict.c',
)

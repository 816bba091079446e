sources += files(
  'balance.c',
  'certificate.c',
  'cholesky.c',
  'descent.c',
  'edges.c',
  'factor.c',
  'program.c',
  'project.c',
  'qp.c',
  'ratio.c',
  'simplex.c',
  'verdict.c',
)

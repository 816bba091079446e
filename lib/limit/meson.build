sources += files(
  'bands.c',
  'eliminate.c',
  'fill.c',
  'motion.c',
  'plan.c',
  'polytope.c',
  'rule.c',
  'support.c',
)

sources += files(
  'batch.c',
  'few.c',
  'plan.c',
  'recovery.c',
  'signature.c',
  'solo.c',
  'step.c',
  'tree.c',
  'weights.c',
)
kernel_sources += files(
  'join_kernel.c',
  'lanes_kernel.c',
  'shortcut_kernel.c',
  'solo_kernel.c',
  'walk_kernel.c',
)

sources += files(
  'batch.c',
  'plan.c',
  'recovery.c',
  'signature.c',
  'small_batch.c',
  'stems.c',
  'step.c',
  'tree.c',
  'weights.c',
)
kernel_sources += files(
  'join_kernel.c',
  'lanes_kernel.c',
  'shortcut_kernel.c',
  'small_batch_kernel.c',
  'walk_kernel.c',
)

sources += files(
  'batch.c',
  'plan.c',
  'recovery.c',
  'signature.c',
  'stems.c',
  'step.c',
  'tree.c',
  'weights.c',
  'workspace.c',
)
kernel_sources += files(
  'lanes_kernel.c',
  'shortcut_kernel.c',
  'stems_kernel.c',
  'walk_kernel.c',
)

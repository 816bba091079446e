sources += files('batch.c', 'plan.c', 'recovery.c', 'signature.c', 'step.c', 'tree.c')
kernel_sources += files('join_kernel.c', 'lanes_kernel.c', 'shortcut_kernel.c', 'walk_kernel.c')

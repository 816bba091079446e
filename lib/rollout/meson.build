sources += files('ledger.c', 'objective.c', 'rollout.c')
kernel_sources += files('rollout_kernel.c')

sources += files('assemble.c', 'brownian.c', 'expand.c', 'held.c', 'quadratic.c', 'truncated.c')
kernel_sources += files('held_kernel.c')

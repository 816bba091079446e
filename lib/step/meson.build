sources += files('dynamics.c')
kernel_sources += files('map_kernel.c')

sources += files('bundle.c', 'dynamics.c', 'map.c')
kernel_sources += files('map_kernel.c')

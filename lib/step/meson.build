sources += files('bands.c', 'bundle.c', 'dynamics.c', 'map.c', 'reach.c')
kernel_sources += files('map_kernel.c')

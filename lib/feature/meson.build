sources += files('features.c', 'layout.c', 'transform.c')
kernel_sources += files('layout_kernel.c')

sources += files('backtest.c', 'certify.c', 'result.c')
kernel_sources += files('backtest_kernel.c')

library_tests += ['core/context']

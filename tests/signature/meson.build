library_tests += ['signature/signatures']

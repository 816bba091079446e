library_tests += ['signature/one_path', 'signature/signatures']

library_tests += ['engine/brownian', 'engine/held', 'engine/truncated']

library_tests += ['qp/degenerate', 'qp/qp']

library_tests += ['qp/qp']

library_tests += ['calendar/calendar']

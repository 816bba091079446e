sources += files(
  'calendar.c',
  'codes.c',
  'cut.c',
  'dates.c',
  'days.c',
  'pieces.c',
  'spacing.c',
  'starts.c',
  'windows.c',
)

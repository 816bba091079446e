sources += files(
  'control.c',
  'file.c',
  'format.c',
  'getters.c',
  'live.c',
  'sections.c',
  'sections_write.c',
  'snapshot.c',
  'tick.c',
  'tick_features.c',
)

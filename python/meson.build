python = import('python').find_installation(pure: false)
python_package_dir = python.get_install_dir() / 'siglq'

python.install_sources(
  'siglq/__init__.py',
  'siglq/_calendar.py',
  'siglq/_calls.py',
  'siglq/_control.py',
  'siglq/_convert.py',
  'siglq/_document.py',
  'siglq/_drivers.py',
  'siglq/_errors.py',
  'siglq/_frames.py',
  'siglq/_library.py',
  'siglq/_live.py',
  'siglq/_observed.py',
  'siglq/_problem.py',
  'siglq/_result.py',
  'siglq/_signature.py',
  'siglq/_tables.py',
  'siglq/_tasks.py',
  'siglq/_trajectories.py',
  'siglq/py.typed',
  subdir: 'siglq',
)

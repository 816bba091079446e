examples = {}
if not wanted['examples'].disabled()
  foreach name : [
    'battery',
    'execution',
    'first',
    'hedge',
    'live',
    'mean_variance',
    'paper_brownian',
    'paper_fractional',
    'shuffle',
    'signature',
    'tracking',
    'two_dimensional',
    'vwap',
  ]
    examples += {name: executable(name, name + '.c', c_args: strict_args, dependencies: [siglq_dep, m_dep])}
  endforeach
  if add_languages('cpp', required: wanted['examples'], native: false)
    examples += {
      'wrapper': executable('wrapper', 'wrapper.cpp', cpp_args: strict_cpp_args, dependencies: siglq_dep),
    }
  endif
endif

mpi_dep = dependency('mpi', language: 'c', required: wanted['mpi'], include_type: 'system')
if mpi_dep.found()
  examples += {'mpi': executable('mpi', 'mpi.c', c_args: strict_args, dependencies: [siglq_dep, mpi_dep])}
endif

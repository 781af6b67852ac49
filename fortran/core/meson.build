if host_machine.system() == 'linux'
  platform = declare_dependency(sources: files('platform/linux.c', 'platform/linux_threads.c'),
                                dependencies: dependency('threads'))
else
  platform = declare_dependency(
    sources: files(host_machine.system() == 'windows' ? 'platform/windows.c' : 'platform/posix.c'))
endif
core_twinned = files('limits.f90')
core = static_library('core', 'kinds.f90', 'options.f90', 'status.f90', 'search.f90', 'system.f90',
                      'interrupts.f90', 'threads.f90', 'interrupt_poll.c', 'machine.c', 'processor.c',
                      core_twinned, quad_twin.process(core_twinned),
                      dependencies: [openmp, platform], pic: true, kwargs: strict)

# On four nodes, the only router is killed as the FFT's second transpose begins.
# floe run fft --faults examples/faults/router-restart.yaml
- kind: router-crash
  router: r0.0
  barrier: 2
  for: 1s

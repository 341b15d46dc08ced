# Every link loses, damages, repeats and reorders packets, all through the run.
# floe run fft --faults examples/faults/lossy.yaml
- { kind: drop, rate: 1% }
- { kind: corrupt, rate: 1% }
- { kind: duplicate, rate: 1% }
- { kind: reorder, rate: 1% }

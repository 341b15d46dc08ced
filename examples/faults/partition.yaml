# The machine splits in two and heals. It then splits for good, and the run aborts with the cause.
# floe run fft --faults examples/faults/partition.yaml --unreachable-after 2s
- { kind: partition, nodes: n0+n1, barrier: 1, for: 500ms }
- { kind: partition, nodes: [n3], barrier: 3 }

version: 1
faults:
  - { kind: delay, by: 2us, jitter: 1us, link: n0-r0.0 }
  - { kind: partition, nodes: [n1], barrier: 1, for: 1ms }

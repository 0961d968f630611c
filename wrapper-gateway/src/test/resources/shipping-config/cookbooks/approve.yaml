steps:
  - { step_id: gate, type: signal, name: go, timeout: 1m }

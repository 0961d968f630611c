input: { sum: { type: integer, required: true } }
steps:
  - { step_id: gate, type: signal, name: ok, timeout: 1h }

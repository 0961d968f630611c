description: Packs an item
input: { name: { type: string, required: true }, note: string }
steps:
  - { step_id: box, service: shop, operation: pack, input: { name: "{{name}}" } }
output: { packed: "{{steps.box.output.name}}", tenant: "{{tenant_id}}" }

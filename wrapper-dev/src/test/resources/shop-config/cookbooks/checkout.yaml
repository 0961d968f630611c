description: Picks an item and mails its name
input: { sku: { type: string, required: true } }
steps:
  - { step_id: pick, service: shop, operation: pick }
  - { step_id: mail, service: mail, operation: send, input: { text: "{{steps.pick.output.sku}}" } }
output: { receipt: "{{steps.mail.output.id}}" }

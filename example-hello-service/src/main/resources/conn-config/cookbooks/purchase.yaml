description: Reserves a line and charges for it, one purchase of an article at a time
input:
  order: { type: string, required: true }
  line: { type: object, required: true }
steps:
  # The next purchase of this article waits until this one is paid, or until its stock is released.
  - step_id: sale
    type: steps
    exclusive: "stock-{{line.sku}}"
    steps:
      - step_id: reserve
        service: hello-service
        operation: reserve-stock
        input: { order: "{{order}}", line: "{{line}}" }
        compensate:
          service: hello-service
          operation: release-stock
          input: { id: "{{steps.reserve.output.id}}" }
      - step_id: charge
        service: hello-service
        operation: charge-card
        input: { order: "{{order}}", amount: "{{steps.reserve.output.amount}}" }
output: "{{steps.charge.output}}"

description: Counts the stock, a page of articles each second
steps:
  - step_id: pages
    type: until
    interval: 1s
    body:
      # The first iteration has no previous one, so it starts with no cursor.
      - step_id: page
        service: hello-service
        operation: count-stock
        input: { after: "{{previous.page.output.last}}", counted: "{{previous.page.output.units}}" }
    condition: { field: steps.page.output.more, operator: equals, value: false }
output: { units: "{{steps.pages.output.outputs.page.units}}", pages: "{{steps.pages.output.count}}" }

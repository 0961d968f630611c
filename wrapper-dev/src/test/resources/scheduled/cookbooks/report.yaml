input: { kind: { type: string, required: true } }
schedule:
  - { name: hourly, cron: "0 * * * *", input: { kind: short } }
  - { name: daily, cron: "30 6 * * *", input: { kind: long } }
steps:
  - { type: wait, duration: 1m }
  - { service: mail, operation: send, input: { kind: "{{api_input.kind}}", at: "{{scheduled_at}}" } }
